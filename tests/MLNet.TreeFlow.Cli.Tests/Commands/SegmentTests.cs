using static System.FormattableString;

namespace MLNet.TreeFlow.Cli.Tests.Commands;

public sealed class SegmentTests : IDisposable
{
    private readonly Workspace _space = new();

    public void Dispose() => _space.Dispose();

    [Fact]
    public void Drift_names_the_segment_that_grew_in_every_form()
    {
        var random = new Random(1);
        double Noise() => random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5;
        IEnumerable<string> Rows(int oneIn) => Enumerable.Range(0, 900)
            .Select(row => Invariant($"{(row % oneIn == 0 ? 20 : 10) + Noise():F3},{Noise():F3},a"))
            .Prepend("x,y,kind");
        _space.Write("a.csv", Rows(10));
        _space.Write("b.csv", Rows(4));

        Outcome table = _space.Succeed("drift a.csv b.csv --clusters --report segments.html");
        var first = _space.Succeed("drift a.csv b.csv --clusters --format json").Json.GetProperty("Segments").GetProperty("Clusters")[0];

        Assert.Contains("grew from 10% to 25%", table.Output, StringComparison.Ordinal);
        Assert.Contains("'kind'", table.Error, StringComparison.Ordinal);
        Assert.Contains("grew from 10% to 25%", File.ReadAllText(_space.PathOf("segments.html")), StringComparison.Ordinal);
        Assert.Equal(0.25, first.GetProperty("CurrentShare").GetDouble(), 0.01);
        Assert.DoesNotContain("segment", _space.Succeed("drift a.csv b.csv").Output, StringComparison.Ordinal);
    }
}
