using MLNet.TreeFlow.Tests.Behaviour;
using Xunit.Abstractions;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Comparison;

public class JointDriftTests(ITestOutputHelper output)
{
    private DriftReport Compare(IDataView reference, IDataView current, DriftOptions options = null)
    {
        DriftReport report = new MLContext(1).Data.CompareDistributions(reference, current, options: options);
        output.WriteLine(report.ToString());
        return report;
    }

    private static double[][] Normals(int rows, int columns, int seed, double correlation = 0)
    {
        var rng = new Rng(seed);
        double[][] values = [.. Enumerable.Range(0, columns).Select(_ => Enumerable.Range(0, rows).Select(_ => rng.NextNormal()).ToArray())];
        values[^1] = [.. values[^1].Zip(values[0], (own, first) => (correlation * first) + (Math.Sqrt(1 - (correlation * correlation)) * own))];
        return values;
    }

    private static Frame Named(double[][] columns) => columns.Index().Aggregate(new Frame(), (frame, column) => frame.With($"C{column.Index}", column.Item));

    private static string[] Names(DriftRegion region) => [.. region.Conditions.Select(condition => condition.Name)];

    [Theory]
    [InlineData(2, 300)]
    [InlineData(3, 300)]
    [InlineData(12, 500)]
    [InlineData(100, 800)]
    public void AChangeOfCorrelationIsFoundWhereNoColumnMoved(int columns, int rows)
    {
        double[][] before = Normals(rows, columns, 1), now = Normals(rows, columns, 2, correlation: 0.6);

        // Each column gets the reference's very values, in its own order of ranks.
        now = [.. now.Zip(before, (column, values) => column.Index().OrderBy(row => row.Item).Zip(values.Order()).OrderBy(row => row.First.Index).Select(row => row.Second).ToArray())];
        DriftReport report = Compare(Named(before), Named(now));
        Assert.DoesNotContain(report.Columns, column => column.Drifted);
        Assert.True(report.HasDrift && report.Joint.Drifted && report.Joint.Probability > 0.99);

        DriftRegion region = report.Joint.Regions[0];
        Assert.Equal(["C0", $"C{columns - 1}"], Names(region));
        Assert.InRange(region.Probability, 0.9, 1);
        Assert.Contains(region.ToString(), report.ToString(), StringComparison.Ordinal);
        double Share(double[][] sample) => Enumerable.Range(0, rows).Count(row => region.Conditions.Zip([sample[0][row], sample[^1][row]])
            .All(pair => pair.Second >= (double)pair.First.Lower && pair.Second <= (double)pair.First.Upper)) / (double)rows;
        Assert.Equal((Share(before), Share(now)), (region.ReferenceShare, region.CurrentShare));
    }

    [Fact]
    public void AColumnThatMovedDoesNotHideAChangedRelation()
    {
        double[][] now = Normals(1000, 12, 2, correlation: 0.6);
        now[4] = Array.ConvertAll(now[4], x => x + 2);
        DriftReport report = Compare(Named(Normals(1000, 12, 1)), Named(now));
        Assert.Equal("C4", report.Columns.Single(column => column.Drifted).Name);
        Assert.Equal(["C0", "C11"], Names(report.Joint.Regions[0]));
    }

    [Fact]
    public void ARelationOfCategoriesTiesAndMissingValuesIsToldInTheirTerms()
    {
        static Frame Sample(string silentPlan, int seed)
        {
            // Both samples have the same share of each plan, so that only the relation differs.
            string[] plans = [.. Enumerable.Range(0, 600).Select(row => row % 2 == 0 ? "Free" : "Paid")];
            var random = new Random(seed + 10);
            return Named(Normals(600, 4, seed)).With("Plan", plans).With("Calls", Array.ConvertAll(plans, plan => plan == silentPlan ? double.NaN : random.Next(3)));
        }

        DriftReport report = Compare(Sample("Free", 1), Sample("Paid", 2));
        Assert.DoesNotContain(report.Columns, column => column.Drifted);
        string[] told = [.. report.Joint.Regions.Select(region => string.Join(" and ", region.Conditions))];
        Assert.Contains("Plan is 'Paid' and Calls is missing", told);
        Assert.Contains("Plan is 'Free' and Calls 0 to 2", told);
    }

    [Fact]
    public void TheHiddenMarkovTreeFindsARegionOnHalfTheRowsAndTheRestBearItOut()
    {
        static (double LogBayesFactor, ScanRegion[] Regions) Test(double[][] now)
        {
            static Table Of(double[][] columns) => Table.FromRows([.. columns[0].Select((_, row) => Array.ConvertAll(columns, column => column[row]))]);
            var context = new TrainingContext(1, new DriftOptions());
            var samples = new RankedSamples(Of(Normals(1000, 8, 1)), Of(now), [.. Enumerable.Range(0, 8).Select(j => new SlotPair($"C{j}", j, j))], 1000, context);
            return HeldOutTree.Test(samples, new(2000), context);
        }

        double[][] changed = Normals(1000, 8, 2);
        Assert.InRange(Test(changed).LogBayesFactor, double.MinValue, 0);
        changed[5] = [.. changed[5].Select((x, row) => row % 5 == 0 ? 2 + x : x)];
        var (evidence, regions) = Test(changed);
        Assert.InRange(evidence, Math.Log(100), double.MaxValue);
        Assert.Contains(regions[0].Ranges, range => range.Column == 5);
    }

    [Fact]
    public void TheMinimumEffectHoldsForJointRegions()
    {
        Frame before = Named(Normals(2000, 2, 1)), now = Named(Normals(2000, 2, 2, correlation: 0.4));
        Assert.True(Compare(before, now).HasDrift);
        DriftReport report = Compare(before, now, new() { MinimumEffectSize = 0.3 });
        Assert.False(report.HasDrift);
        Assert.InRange(report.Joint.Probability, 0.999, 1);
    }

    [Fact]
    public void LargeAndWideSamplesAreThinnedAndTheReportSaysSo()
    {
        DriftReport large = Compare(Named(Normals(30_000, 2, 1)), Named(Normals(500, 2, 2, correlation: 0.6)));
        Assert.True(large.Joint.Drifted);
        Assert.Contains("The joint test used 10,500 of the rows and 2 of the columns.", large.ToString(), StringComparison.Ordinal);
        Assert.Equal(256, Compare(Named(Normals(20, 300, 1)), Named(Normals(20, 300, 2))).Joint.ColumnCount);
    }

    [Fact]
    public void TheReportIsTheSameOnAnyNumberOfThreads()
    {
        Frame before = Named(Normals(600, 10, 1)), now = Named(Normals(600, 10, 2, correlation: 0.6));
        Assert.Equal(Compare(before, now, new() { NumberOfThreads = 1 }).ToString(), Compare(before, now, new() { NumberOfThreads = 3 }).ToString());
    }

    [Theory]
    [InlineData(2, 100, 200)]
    [InlineData(6, 200, 60)]
    public void DependenceThatBothSamplesShareIsNotDrift(int columns, int rows, int repeats)
    {
        int alarms = Enumerable.Range(0, repeats).Count(i =>
            new MLContext(i).Data.CompareDistributions(Named(Normals(rows, columns, 2 * i, 0.9)), Named(Normals(rows, columns, (2 * i) + 1, 0.9))).HasDrift);
        output.WriteLine($"{alarms} of {repeats}");
        Assert.InRange(alarms, 0, 0.05 * repeats);
    }
}
