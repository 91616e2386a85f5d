using System.Xml.Linq;

namespace MLNet.TreeFlow.Cli.Tests;

public sealed class ScaleTests
{
    [Theory]
    [InlineData(0, 0.1)]
    [InlineData(-30, 1)]
    [InlineData(0, 1e-30)]
    [InlineData(0, 1e100)]
    [InlineData(1e9, 0.01)]
    public void Evenly_spaced_values_fill_the_inner_bins_evenly(double first, double step)
    {
        ReportValue[] values = Values(200, index => first + (index * step));

        double[] shares = Scale.For([values]).Shares(values);

        Assert.InRange(shares.Length, 8, 60);
        Assert.Equal(1, shares.Sum(), 9);
        Assert.Single(shares[1..^1].Distinct());
    }

    [Fact]
    public void Far_values_are_counted_at_the_ends_and_do_not_squash_the_rest()
    {
        ReportValue[] values = [.. Values(96, index => index), new(1e12), new(double.MaxValue), new(double.NegativeInfinity), ReportValue.Missing];

        var scale = Scale.For([values]);
        double[] shares = scale.Shares(values);

        Assert.Equal(0.01, shares[0], 9);
        Assert.Equal(0.02, shares[^1], 9);
        Assert.Equal(0.99, shares.Sum(), 9);
        Assert.InRange(shares.Max(), 0, 0.11);
        Assert.Equal(" Values below 0 or above 95 are gathered at the ends.", scale.Note);
    }

    [Theory]
    [InlineData(-1e308, 1e306, false)]
    [InlineData(0, double.Epsilon, false)]
    [InlineData(1e18, 128, false)]
    [InlineData(1, 1e-15, false)]
    [InlineData(1, 36_890, true)]
    [InlineData(739_000, 1e-6, true)]
    public void Extreme_values_can_be_drawn(double first, double step, bool isTime)
    {
        ReportValue[] values = [.. Values(100, index => first + (index * step)).Select(value => value with { IsTime = isTime })];

        var svg = XElement.Parse(ColumnFigures.Distribution("x", [("all", values)], "").Chart.ToSvg(1, "x", wide: false));

        Assert.Equal(1, Scale.For([values]).Shares(values).Sum(), 9);
        Assert.DoesNotContain(svg.Descendants().Attributes(), attribute => attribute.Value.Contains("NaN", StringComparison.Ordinal));
    }

    [Fact]
    public void Rare_categories_share_a_bar_and_missing_values_keep_their_own()
    {
        ReportValue[] values =
            [.. Enumerable.Range(0, 99).Select(index => new ReportValue(double.NaN, index < 50 ? "common" : $"rare {index}")), ReportValue.Missing];

        double[] shares = Scale.For([values]).Shares(values);

        Assert.Equal([0.5, .. Enumerable.Repeat(0.01, 10), 0.4], shares.Select(share => Math.Round(share, 9)));
    }

    [Fact]
    public void A_continuous_label_is_cut_at_its_quartiles_and_ties_stay_together()
    {
        Assert.Equal(["0 to 24", "25 to 49", "50 to 74", "75 to 99"], ScreeningReport.Classes(Values(100, index => index)).Select(group => group.Name));
        Assert.Equal(["0", "1 to 10"], ScreeningReport.Classes(Values(100, index => Math.Max(0, index - 89))).Select(group => group.Name));
    }

    [Fact]
    public void A_sample_of_sorted_rows_is_uniform()
    {
        int row = -1;

        var (kept, count) = RowSample.Take(() => ++row < 100_000, () => row, capacity: 2000);

        // Each tenth expects 200 rows, with a standard deviation under 14.
        Assert.Equal(100_000, count);
        Assert.All(Enumerable.Range(0, 10), tenth => Assert.InRange(kept.Count(index => index / 10_000 == tenth), 144, 256));
    }

    private static ReportValue[] Values(int count, Func<int, double> of) => [.. Enumerable.Range(0, count).Select(index => new ReportValue(of(index)))];
}
