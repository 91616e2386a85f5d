using Microsoft.ML;
using Microsoft.ML.Data;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class DataErrorTests
{
    private static readonly Lazy<TreeFlowAnomalyTransformer> Clean = new(() => Fit(Rides(3000, seed: 1)));

    private static readonly Dictionary<string, (Func<Ride, Ride> Spoil, string Column, RuleKind? Rule)> Errors = new()
    {
        ["ends before it starts"] = (ride => ride with { Dropoff = ride.Pickup.AddSeconds(-20) }, "Dropoff", RuleKind.Order),
        ["negative distance"] = (ride => ride with { Km = -ride.Km }, "Km", RuleKind.Sign),
        ["total off by five cents"] = (ride => ride with { Total = ride.Total + 0.05 }, "Total", RuleKind.Sum),
        ["wrong state"] = (ride => ride with { State = ride.State == "s0" ? "s1" : "s0" }, "State", RuleKind.LookUp),
        ["slipped distance"] = (ride => ride with { Km = 10 * ride.Km }, "Km", null),
        ["huge tip"] = (ride => ride with { Payment = "card", Tip = 3 * ride.Fare, Total = 4 * ride.Fare }, "Tip", null),
    };

    public static TheoryData<string> Kinds => [.. Errors.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_wrong_cell_is_flagged_and_named(string kind)
    {
        var (spoil, column, rule) = Errors[kind];
        IDataView rows = View(Rides(100, seed: 2).Select(spoil));

        var findings = Clean.Value.Explain(rows);

        Assert.InRange(Flags(Clean.Value, rows).Count(flag => flag), rule is null ? 95 : 100, 100);
        Assert.InRange(findings.Count(row => row.Take(2).Any(finding => finding.Column == column)), 90, 100);
        if (rule is not null)
            Assert.All(findings, row => Assert.Contains(row, finding => finding.Rule?.Kind == rule));
    }

    [Fact]
    public void Rows_that_break_rules_are_flagged_among_the_training_rows_however_many_they_are_together()
    {
        Func<Ride, Ride>[] spoilers = [.. Errors.Values.Where(error => error.Rule is not null).Select(error => error.Spoil)];
        Ride[] rides = [.. Rides(3000, seed: 1).Select((ride, i) => i < 48 ? spoilers[i % 4](ride) : ride)];

        TreeFlowAnomalyTransformer detector = Fit(rides);
        bool[] flags = Flags(detector, View(rides));

        Assert.All(flags[..48], Assert.True);
        Assert.InRange(flags[48..].Count(flag => flag), 20, 35);
        Assert.Contains(detector.Warnings, warning => warning.StartsWith("48 of 3,000 training rows break a rule", StringComparison.Ordinal));
    }

    [Fact]
    public void Sound_rows_are_flagged_at_the_rate_and_most_have_no_findings()
    {
        IDataView rows = View(Rides(6000, seed: 3));

        bool[] flags = Flags(Clean.Value, rows);
        var findings = Clean.Value.Explain(rows);

        Assert.InRange(flags.Count(flag => flag), 30, 90);
        Assert.InRange(findings.Count(row => row.Count > 0), 150, 420);
        Assert.All(findings.Where((_, i) => flags[i]), Assert.NotEmpty);
    }

    [Fact]
    public void A_finding_gives_the_value_and_the_range_that_the_law_gives()
    {
        Ride ride = Rides(1, seed: 2)[0] with { Km = 7, Fare = 20.5, Payment = "card", Tip = 44, Total = 64.5 };

        AnomalyFinding finding = Clean.Value.Explain(View([ride]))[0].Single(finding => finding.Column == "Tip");

        // Tips by card are 10% to 30% of the fare. The total gives the tip away too, but it is beyond any real one.
        Assert.Equal("44.00", finding.Value);
        Assert.InRange(finding.Expected.Upper.Value, 4, 30);
        Assert.Equal("Tip is high", finding.Reason);
        Assert.StartsWith($"Tip is 44.00; {finding.Expected} is usual", finding.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void The_expected_range_holds_about_95_percent_of_the_law()
    {
        var random = new Random(1);
        double[] sizes = [.. Enumerable.Range(0, 4000).Select(_ => 10 * random.NextDouble())];
        var ml = new MLContext(1);
        var detector = ml.AnomalyDetection.Trainers.TreeFlow(["X", "Y"]).Fit(ml.Data.LoadFromEnumerable([.. sizes.Select(x => new Point(x, 100 + (10 * x) + (5 * random.Gaussian())))]));

        ExpectedValues expected = detector.Explain(ml.Data.LoadFromEnumerable([new Point(5, 400)]))[0][0].Expected;

        Assert.Equal(150 - 9.8, expected.Lower.Value, 3.0);
        Assert.Equal(150 + 9.8, expected.Upper.Value, 3.0);
    }

    [Fact]
    public void A_broken_rule_is_told_in_words_with_what_would_keep_it()
    {
        Ride ride = Rides(1, seed: 2)[0] with { City = "c7", State = "s7" };

        var findings = Clean.Value.Explain(View([ride with { State = "s3" }, ride with { Dropoff = ride.Pickup.AddHours(-2) }, ride with { Payment = "gold" }]));

        Assert.Equal(["s7"], findings[0].Single(finding => finding.Column == "State").Expected.Categories);
        Assert.Equal("Dropoff is before Pickup, unlike all 3,000 training rows", findings[1][0].ToString());
        Assert.Equal("time since Pickup", findings[1][0].Part);
        Assert.Equal(("Payment", "gold"), (findings[2][0].Column, findings[2][0].Value));
    }

    [Fact]
    public void Contributions_agree_with_the_findings_also_after_reloading()
    {
        IDataView rows = View(Errors.Values.Zip(Rides(Errors.Count, seed: 4), (error, ride) => error.Spoil(ride)));
        var ml = new MLContext(1);
        using var file = new MemoryStream();
        ml.Model.Save(Clean.Value, rows.Schema, file);
        var loaded = (TreeFlowAnomalyTransformer)ml.Model.Load(file, out _);

        foreach (var (findings, contributions) in loaded.Explain(rows).Zip(Clean.Value.Transform(rows).GetColumn<float[]>("FeatureContributions")))
        {
            var largest = contributions.Zip(rows.Schema, (contribution, column) => (column.Name, contribution)).OrderByDescending(slot => slot.contribution);
            Assert.Equal(largest.Take(findings.Count), findings.Select(finding => (finding.Column, (float)finding.Contribution)));
        }

        Assert.Equal(Clean.Value.Model.Rules.Select(rule => rule.ToString()), loaded.Model.Rules.Select(rule => rule.ToString()));
    }

    [Fact]
    public void A_rule_can_be_switched_off()
    {
        string name = Clean.Value.Model.Rules.Single(rule => rule.Kind == RuleKind.Sum).Name;

        TreeFlowAnomalyTransformer detector = Fit(Rides(3000, seed: 1), new() { IgnoredRules = [name] });

        Assert.DoesNotContain(detector.Model.Rules, rule => rule.Name == name);
        Assert.DoesNotContain(detector.Explain(View(Rides(20, seed: 2).Select(ride => ride with { Total = ride.Total + 5 }))).SelectMany(row => row), finding => finding.Rule?.Name == name);
    }

    private static Ride[] Rides(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ =>
        {
            DateTime pickup = new DateTime(2024, 1, 1).AddSeconds(random.Next(60_000_000));
            double km = Math.Round(Math.Exp(1 + (0.7 * random.Gaussian())), 2);
            double fare = Math.Round((3 + (2.5 * km)) * Math.Exp(0.05 * random.Gaussian()), 2);
            bool byCard = random.Next(3) > 0;
            double tip = byCard ? Math.Round(fare * (0.1 + (0.2 * random.NextDouble())), 2) : 0;
            int city = random.Next(100);
            DateTime dropoff = pickup.AddSeconds(Math.Round(150 * km * Math.Exp(0.3 * random.Gaussian())));
            return new Ride(pickup, dropoff, km, fare, tip, Math.Round(fare + tip, 2), byCard ? "card" : "cash", $"c{city}", $"s{city % 20}");
        })];
    }

    private static IDataView View(IEnumerable<Ride> rides) => new MLContext(1).Data.LoadFromEnumerable(rides.ToArray());

    private static TreeFlowAnomalyTransformer Fit(Ride[] rides, TreeFlowAnomalyOptions options = null) =>
        new MLContext(1).AnomalyDetection.Trainers.TreeFlow([.. View(rides).Schema.Select(column => column.Name)], options: options).Fit(View(rides));

    private static bool[] Flags(TreeFlowAnomalyTransformer detector, IDataView rows) => [.. detector.Transform(rows).GetColumn<bool>("PredictedLabel")];

    private sealed record Point(double X, double Y);

    private sealed record Ride(DateTime Pickup, DateTime Dropoff, double Km, double Fare, double Tip, double Total, string Payment, string City, string State);
}
