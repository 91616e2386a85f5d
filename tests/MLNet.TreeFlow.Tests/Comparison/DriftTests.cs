using System.Globalization;
using MLNet.TreeFlow.Tests.Behaviour;
using Xunit.Abstractions;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Comparison;

public class DriftTests(ITestOutputHelper output)
{
    private static DriftReport Compare(IDataView reference, IDataView current, DriftOptions options = null) =>
        new MLContext(1).Data.CompareDistributions(reference, current, options: options);

    private static double[] Normal(int rows, int seed, double shift = 0) => Draw(rows, r => r.Gaussian() + shift, seed);

    private static Frame Mixed(int rows, int columns, Random random)
    {
        var frame = new Frame();
        for (int j = 0; j < columns; j++)
        {
            int seed = random.Next();
            frame = (j % 5) switch
            {
                0 => frame.With($"C{j}", Normal(rows, seed)),
                1 => frame.With($"C{j}", Draw(rows, r => $"v{r.Skewed()}", seed)),
                2 => frame.With($"C{j}", Draw(rows, r => r.Chance(0.1) ? double.NaN : r.Chance(0.6) ? 0 : Math.Exp(r.Gaussian()), seed)),
                3 => frame.With($"C{j}", Draw(rows, r => $"v{(int)Math.Exp(5 * r.NextDouble())}", seed)),
                _ => frame.With($"C{j}", Draw(rows, r => r.Chance(0.03), seed)),
            };
        }

        return frame;
    }

    [Theory]
    [InlineData(1, 200, 200, 400)]
    [InlineData(5, 8, 8, 400)]
    [InlineData(5, 500, 8, 300)]
    [InlineData(5, 3000, 3000, 120)]
    [InlineData(60, 100, 40, 120)]
    public void FalseAlarmsOverAllColumnsStayWithinTheRate(int columns, int referenceRows, int currentRows, int repeats)
    {
        var random = new Random(columns + currentRows);
        int alarms = Enumerable.Range(0, repeats).Count(_ => Compare(Mixed(referenceRows, columns, random), Mixed(currentRows, columns, random)).HasDrift);
        output.WriteLine($"{alarms} of {repeats}");
        Assert.InRange(alarms, 0, 0.05 * repeats);
    }

    [Theory]
    [InlineData(200, 0.5, 1)]
    [InlineData(200, 0, 1.7)]
    [InlineData(8, 2, 1)]
    public void ChangesOfLocationAndSpreadAreUsuallyFound(int rows, double shift, double scale)
    {
        int found = Enumerable.Range(0, 40).Count(i => Compare(Frame.Of(Normal(500, i)), Frame.Of(Draw(rows, r => shift + (scale * r.Gaussian()), 100 + i))).HasDrift);
        output.WriteLine($"{found} of 40");
        Assert.InRange(found, 36, 40);
    }

    [Fact]
    public void ATinyShiftInAMillionRowsIsCertainButNotDrift()
    {
        Frame reference = Frame.Of(Normal(1_000_000, 1)), current = Frame.Of(Normal(1_000_000, 2, 0.01));
        ColumnDrift column = Compare(reference, current).Columns.Single();
        Assert.False(column.Drifted);
        Assert.InRange(column.EffectSize, 0.003, 0.007);
        Assert.True(Compare(reference, current, new() { MinimumEffectSize = 0 }).HasDrift);
    }

    [Fact]
    public void ANarrowBumpIsFoundWhereItIsWithItsTrueShares()
    {
        double[] reference = Normal(5000, 1), current = Draw(5000, r => r.Chance(0.03) ? 0.7 + (0.01 * r.Gaussian()) : r.Gaussian(), 2);
        DriftRegion region = Compare(Frame.Of(reference), Frame.Of(current)).Columns.Single().Regions[0];
        var (lower, upper) = ((double)region.Conditions.Single().Lower, (double)region.Conditions.Single().Upper);
        Assert.InRange(lower, 0.65, 0.7);
        Assert.InRange(upper, 0.7, 0.75);
        Assert.Equal(reference.Count(x => x >= lower && x <= upper) / 5000.0, region.ReferenceShare);
        Assert.Equal(current.Count(x => x >= lower && x <= upper) / 5000.0, region.CurrentShare);
    }

    [Fact]
    public void CategoriesAreMatchedByNameAsTextAndAsKeys()
    {
        var ml = new MLContext(1);
        IDataView Keys(Frame text) => ml.Transforms.Conversion.MapValueToKey("X").Fit(text).Transform(text);
        string[] words = Draw(600, r => $"v{r.Skewed()}");
        Frame reference = Frame.Of([.. words.Order()]), same = Frame.Of([.. words.OrderDescending()]), more = Frame.Of([.. Enumerable.Repeat("fresh", 40), .. words]);
        Assert.Equal(0, Compare(reference, same).Columns.Single().EffectSize, 9);
        Assert.Equal(0, Compare(Keys(reference), Keys(same)).Columns.Single().EffectSize, 9);
        foreach (DriftReport report in new[] { Compare(reference, more), Compare(Keys(reference), Keys(more)) })
        {
            Assert.Equal(["fresh"], report.Columns.Single().NewCategories);
            Assert.Equal("X is 'fresh' (new): 0% of the reference, 6.3% now", report.Columns[0].Regions[0].ToString());
            Assert.Empty(report.SchemaChanges);
        }
    }

    [Fact]
    public void ManyRareNewCategoriesAreDriftAndOneIsOnlyListed()
    {
        string[] words = Draw(600, r => $"v{r.Skewed()}");
        DriftReport one = Compare(Frame.Of(words), Frame.Of([.. words, "odd"]));
        Assert.False(one.HasDrift);
        Assert.Contains("X: 'odd'", one.ToString(), StringComparison.Ordinal);
        DriftReport many = Compare(Frame.Of(words), Frame.Of([.. words, .. Enumerable.Range(0, 30).Select(i => $"new{i}")]));
        Assert.Equal(30, many.Columns[0].Regions[0].Conditions[0].Categories.Count);
    }

    [Theory]
    [InlineData(500, 0.2)]
    [InlineData(500, 1)]
    [InlineData(8, 1)]
    public void AChangedMissingRateIsTheOnlyRegion(int rows, double rate)
    {
        DriftReport report = Compare(
            Frame.Of(Normal(500, 1)).With("T", Draw(500, r => $"v{r.Skewed()}")),
            Frame.Of(Draw(rows, r => r.Chance(rate) ? double.NaN : r.Gaussian(), 2)).With("T", Draw(rows, r => r.Chance(rate) ? "" : $"v{r.Skewed()}", 3)));
        Assert.Equal(2, report.Columns.Count);
        Assert.All(report.Columns, column =>
        {
            Assert.True(column.Regions.Single().Conditions[0].IsMissing);
            Assert.Equal(rate, column.Regions[0].CurrentShare, 0.05);
        });
    }

    [Theory]
    [InlineData(5, 5, false)]
    [InlineData(0, 0, false)]
    [InlineData(double.NaN, double.NaN, false)]
    [InlineData(0, 7, true)]
    [InlineData(5, double.NaN, true)]
    [InlineData(5, double.PositiveInfinity, true)]
    public void AConstantDriftsOnlyIfItChanges(double before, double now, bool drifted)
    {
        ColumnDrift column = Compare(Frame.Of(Draw(100, _ => before)), Frame.Of(Draw(8, _ => now))).Columns.Single();
        Assert.Equal(drifted, column.Drifted);
        Assert.Equal(drifted ? 1 : 0, column.Probability, 3);
        Assert.Equal(drifted ? 1 : 0, column.EffectSize, 9);
    }

    [Fact]
    public void TheTextGivesDatesAsDatesInAnyCulture()
    {
        static Frame Sample(int month, float price) => new Frame()
            .With("Day", [.. Enumerable.Range(0, 1000).Select(i => new DateTime(2024, month, 1 + (i % 10)))], DateTimeDataViewType.Instance)
            .With("Price", [.. Enumerable.Range(0, 1000).Select(i => i < 250 ? price : 9.5f)]);
        CultureInfo culture = CultureInfo.CurrentCulture;
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NumberGroupSeparator, commas.DateTimeFormat.TimeSeparator) = (",", ".", ".");
        CultureInfo.CurrentCulture = commas;
        try
        {
            DriftReport report = Compare(Sample(5, 9.5f), Sample(3, 0.1f));
            Assert.Equal(new DateTime(2024, 3, 1), report.Columns[0].Regions[0].Conditions[0].Lower);
            Assert.Equal(
                """
                Drift in 2 of 2 columns (1,000 reference rows, 1,000 current).
                  Day: drifted, effect size 1.000, probability over 0.999
                    Day 2024-03-01 to 2024-03-10: 0% of the reference, 100% now
                    Day 2024-05-01 to 2024-05-10: 100% of the reference, 0% now
                  Price: drifted, effect size 0.250, probability over 0.999
                    Price is 0.1: 0% of the reference, 25% now
                """.ReplaceLineEndings("\n"),
                report.ToString());
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    [Fact]
    public void QuietColumnsShareTheFalseAlarmsAmongManyThatDrifted()
    {
        const int Each = 150;
        Frame Rows(int seed, double shift) => Enumerable.Range(0, 2 * Each).Aggregate(new Frame(), (frame, j) => frame.With($"C{j}", Normal(80, seed + j, j < Each ? shift : 0)));

        DriftReport report = Compare(Rows(seed: 1000, shift: 0), Rows(seed: 2000, shift: 2), new() { FalseAlarmRate = 0.2 });

        int[] drifted = [.. report.Columns.Where(column => column.Drifted).Select(column => int.Parse(column.Name[1..], CultureInfo.InvariantCulture))];
        Assert.Equal(Enumerable.Range(0, Each), drifted.Order());
    }

    [Fact]
    public void ARegionsBayesFactorAveragesOneByChance()
    {
        var evidence = new RegionEvidence(40);
        double mean = Enumerable.Range(0, 9).Sum(x =>
            MathNet.Numerics.Distributions.Hypergeometric.PMF(40, 8, 11, x) * Math.Exp(evidence.LogBayesFactor(new(11 - x, x), new(32, 8))));
        Assert.Equal(1, mean, 9);
    }
}
