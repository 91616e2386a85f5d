using static System.FormattableString;

namespace MLNet.TreeFlow.Cli.Tests.Commands;

public sealed class TimeToEventTests : IDisposable
{
    private const string Fit = "fit time-to-event churn.csv --label days --event left -o churn.zip";

    private readonly Workspace _space = new();

    public void Dispose() => _space.Dispose();

    [Fact]
    public void A_model_is_fitted_scored_and_reported()
    {
        _space.Write("churn.csv", Customers());
        _space.Write("new.csv", ["plan", "basic", "plus"]);

        var quality = _space.Succeed($"{Fit} --horizons 30,90 --report fit.html --format json").Json;
        Outcome scored = _space.Succeed("score churn.zip new.csv");
        _space.Succeed("score churn.zip churn.csv --report score.html");

        Assert.InRange(quality.GetProperty("Concordance").GetDouble(), 0.6, 0.75);
        Assert.Equal([Math.Exp(-1), Math.Exp(-0.2)], scored.Numbers("Survival.30"), (a, b) => Math.Abs(a - b) < 0.05);
        Assert.Equal(["plan", "Score", "Survival.30", "Survival.90", "IsExtrapolated"], scored.Csv[0].Keys);
        Assert.All(
            (string[])["fit.html", "score.html"],
            page => Assert.Contains("Kaplan-Meier", File.ReadAllText(_space.PathOf(page)), StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("basic,-4,yes", "'days' is -4 on line 1002")]
    [InlineData("basic,4,", "'left' is missing on line 1002")]
    [InlineData("basic,4,maybe", "--event is 'left'")]
    public void A_bad_row_is_named_by_its_line(string row, string expected)
    {
        _space.Write("churn.csv", [.. Customers(), row]);

        Outcome outcome = _space.Run(Fit);

        Assert.Equal(2, outcome.Code);
        Assert.Contains(expected, outcome.Error, StringComparison.Ordinal);
    }

    private static IEnumerable<string> Customers()
    {
        var random = new Random(1);
        return Enumerable.Range(0, 1000).Select(row =>
        {
            double days = Math.Ceiling(-(row % 2 == 0 ? 30 : 150) * Math.Log(1 - random.NextDouble()));
            int seen = random.Next(1, 200);
            return Invariant($"{(row % 2 == 0 ? "basic" : "plus")},{Math.Min(days, seen)},{(days <= seen ? "yes" : "no")}");
        }).Prepend("plan,days,left");
    }
}
