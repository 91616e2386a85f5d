using MathNet.Numerics.Statistics;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class ChainTests
{
    private static readonly string[] Plans = ["free", "team", "firm"];
    private static readonly Lazy<TreeFlowDensityTransformer> Invoices = new(() => Invoice.View(Invoice.Draw(4000, cities: 200)).FitDensity());
    private static readonly Lazy<(TreeFlowDensityTransformer Density, Frame Every)> Accounts = new(FitAccounts);

    [Fact]
    public void The_probabilities_of_a_small_mixed_table_sum_to_one()
    {
        var (density, every) = Accounts.Value;

        Assert.Contains(density.Model.Density.Chain.Links, link => link.Layout is { Echoes.Length: > 0, Shape: not null, Levels.Count: > 0 });
        Assert.Equal(1, density.Densities(every).Sum(), 2e-3);
    }

    [Fact]
    public void Draws_match_the_density()
    {
        const int Count = 200_000;
        var (density, every) = Accounts.Value;
        static IEnumerable<(string, double, double)> Cells(IDataView rows) =>
            rows.Read<string>("Plan").Zip(rows.Read<double>("Bill"), rows.Read<double>("Paid")).Select(row => (row.First, Math.Floor(row.Second / 20), row.Third == row.Second ? -1 : Math.Floor(row.Third / 20)));

        var expected = Cells(every).Zip(density.Densities(every)).GroupBy(cell => cell.First, cell => cell.Second).ToDictionary(group => group.Key, group => group.Sum());
        var drawn = Cells(density.Sample(Count, seed: 1)).CountBy(cell => cell).ToDictionary();

        Assert.All(expected.Where(cell => cell.Value > 0.003), cell => AssertRate(cell.Value, (double)drawn.GetValueOrDefault(cell.Key) / Count, Count / 2));
    }

    [Fact]
    public void A_continuous_column_of_the_chain_integrates_to_one_for_each_class()
    {
        var rows = Draw(3000, random => random.Chance(0.02) ? (Kind: "rare", X: 4 + (0.2 * random.Gaussian())) : (Kind: "usual", X: Math.Exp(0.5 * random.Gaussian())));
        var density = Frame.Of([.. rows.Select(row => row.X)]).With("Kind", [.. rows.Select(row => row.Kind)]).FitDensity();
        double[] grid = [.. Enumerable.Range(0, 40_000).Select(i => -10 + (0.001 * (i + 0.5)))];

        double Total(string kind) => 0.001 * density.Densities(Frame.Of(grid).With("Kind", [.. grid.Select(_ => kind)])).Sum();

        Assert.Equal(2, density.Model.Density.Chain.Links.Length);
        Assert.Equal(rows.Share(row => row.Kind == "rare"), Total("rare"), 2e-4);
        Assert.Equal(rows.Share(row => row.Kind == "usual"), Total("usual"), 2e-3);
    }

    [Fact]
    public void Drawn_rows_keep_every_rule_and_are_not_copies()
    {
        Invoice[] drawn = Invoice.Read(Invoices.Value.Sample(3000, seed: 1));

        Assert.All(drawn, row => row.AssertSound(cities: 200));
        Assert.Empty(drawn.Select(row => row.Noise).Intersect(Invoice.Draw(4000, cities: 200).Select(row => row.Noise)));
    }

    [Fact]
    public void Drawn_rows_pass_for_real_ones_and_shuffled_ones_do_not()
    {
        IDataView training = Invoice.View(Invoice.Draw(4000, cities: 200));
        Invoice[] heldOut = Invoice.Draw(1500, seed: 2, cities: 200);

        DrawMetrics metrics = Invoices.Value.EvaluateDraws(training, Invoice.View(heldOut));
        DrawMetrics shuffled = Invoices.Value.EvaluateDraws(training, Invoice.View(heldOut.Select((row, i) => row with { Total = heldOut[^(i + 1)].Total })));
        DrawMetrics near = Invoices.Value.EvaluateDraws(Invoices.Value.Sample(1500), Invoice.View(heldOut));

        Assert.InRange(metrics.DetectionAuc, 0.45, 0.56);
        Assert.InRange(metrics.DistanceRatio, 0.93, 1.1);
        Assert.InRange(shuffled.DetectionAuc, 0.9, 1);
        Assert.Equal(0, near.DistanceRatio);
    }

    [Fact]
    public void A_row_that_breaks_a_rule_scores_very_low_but_finite()
    {
        Assert.All(Invoice.Draw(10, seed: 2, cities: 200), sound =>
        {
            float[] broken = Invoices.Value.LogDensities(Invoice.View(sound.Broken().Select(wrong => wrong.Row)));

            AssertFinite(broken);
            AssertAbove(broken.Max() + 8, Invoices.Value.LogDensities(Invoice.View(sound))[0]);
        });
    }

    [Fact]
    public void Residuals_are_uniform_and_lead_back_to_the_row()
    {
        TreeFlowModel model = Invoices.Value.Model;
        var slots = new double[2000 * model.SlotCount];
        model.Sample(1, 0, slots);
        int price = model.Columns.Select(column => column.Name).ToList().IndexOf("Price");

        double[] residuals = [.. slots.Chunk(model.SlotCount).Select(row =>
        {
            var uniform = new double[row.Length];
            var back = new double[row.Length];
            model.ToUniform(row, uniform);
            model.FromUniform(uniform, back);
            Assert.Equal(row, back, (a, b) => Math.Abs(a - b) < 1e-6);
            return uniform[price];
        })];

        Assert.All([0.1, 0.5, 0.9], share => AssertRate(share, residuals.Share(residual => residual < share), residuals.Length));
    }

    [Fact]
    public void A_column_that_others_settle_is_more_important_than_noise()
    {
        var shares = Invoices.Value.Model.Columns.Select(column => column.Name).Zip(Invoices.Value.Model.FeatureImportance).ToDictionary();

        Assert.Equal(1, shares.Values.Sum(), 1e-9);
        Assert.All(["Total", "Net", "State", "Paid"], name => AssertAbove(2 * shares["Noise"], shares[name]));
    }

    [Fact]
    public void A_rare_class_keeps_its_own_values()
    {
        var rows = Draw(10_000, random => (A: random.Gaussian(), B: random.Gaussian(), C: random.Gaussian()));
        for (int i = 0; i < 50; i++)
            rows[i] = (5 + (0.3 * rows[i].A), 0.5 + (0.1 * rows[i].B), 3 * rows[i].C);
        Frame data = new Frame().With("A", [.. rows.Select(row => row.A)]).With("B", [.. rows.Select(row => row.B)]).With("C", [.. rows.Select(row => row.C)])
            .With("Fraud", [.. rows.Select((_, i) => i < 50)]);

        IDataView drawn = data.FitDensity().Sample(100_000, seed: 1);
        double[] Rare(string column) => [.. drawn.Read<double>(column).Zip(drawn.Read<bool>("Fraud")).Where(row => row.Second).Select(row => row.First)];

        Assert.InRange(Rare("A").Length, 400, 600);
        AssertAbove(0.9, Rare("A").Share(value => value > 4));
        AssertAbove(0.8, Rare("B").Share(value => Math.Abs(value - 0.5) < 0.3));
        Assert.Equal(rows[..50].Select(row => row.C).StandardDeviation(), Rare("C").StandardDeviation(), 0.6);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.9)]
    public void Draws_stay_within_a_hard_edge(double correlation)
    {
        double[][] pairs = Draw(3000, random => random.Pair(correlation));
        Frame data = Frame.Of([.. pairs.Select(pair => 90 * MathNet.Numerics.Distributions.Normal.CDF(0, 1, pair[0]))]).With("Size", [.. pairs.Select(pair => pair[1])]);

        double[] angles = data.FitDensity().Sample(20_000, seed: 1).Read<double>();

        Assert.InRange(angles.Min(), 0, 0.5);
        Assert.InRange(angles.Max(), 89.5, 90);
    }

    [Fact]
    public void Held_out_rows_give_smooth_columns_to_the_flow_and_ragged_ones_to_the_chain()
    {
        double[][] smooth = Draw(3000, random => random.Pair(0.95));
        var ragged = Draw(3000, random => (Kind: random.Next(12), Noise: random.NextDouble()));

        var flowed = Frame.OfRows(smooth).FitDensity();
        var chained = Frame.Of([.. ragged.Select(row => (row.Kind * 7 % 12) + (0.3 * row.Noise))]).With("Kind", [.. ragged.Select(row => $"k{row.Kind}")])
            .With("Other", [.. ragged.Select(row => row.Kind % 2 == 0 ? row.Noise : -row.Noise * 1e-3)]).FitDensity();

        Assert.Empty(flowed.Model.Density.Chain.Links);
        Assert.Equal(3, chained.Model.Density.Chain.Links.Length);
    }

    [Fact]
    public void A_sum_of_unrounded_floats_is_kept_in_draws()
    {
        float[] a = Draw(1000, random => (float)Math.Exp(random.Gaussian()));
        float[] b = Draw(1000, random => (float)random.Gaussian(), seed: 2);

        IDataView drawn = new Frame().With("A", a).With("B", b).With("Sum", [.. a.Zip(b, (x, y) => x + y)]).FitDensity().Sample(2000, seed: 1);

        Assert.All(drawn.Read<float>("A").Zip(drawn.Read<float>("B"), drawn.Read<float>("Sum")), row => Assert.Equal(row.First + row.Second, row.Third, 1e-5f));
    }

    /// <summary>Whole bills, and payments that are 0, the bill or a part of it. With them, every row that has more than a trace of probability.</summary>
    private static (TreeFlowDensityTransformer, Frame) FitAccounts()
    {
        var rows = Draw(6000, random =>
        {
            int plan = random.Skewed();
            double bill = 1 + random.Next(60 + (40 * plan));
            return (Plan: Plans[plan], Bill: bill, Paid: random.Chance(0.3) ? 0 : random.Chance(0.2 + (0.3 * plan)) ? bill : Math.Floor(bill * random.NextDouble()));
        });
        double[] amounts = [.. Enumerable.Range(-30, 260).Select(amount => (double)amount)];
        var every = Plans.SelectMany(plan => amounts.SelectMany(bill => amounts.Select(paid => (Plan: plan, Bill: bill, Paid: paid)))).ToArray();
        static Frame Table((string Plan, double Bill, double Paid)[] rows) =>
            new Frame().With("Plan", [.. rows.Select(row => row.Plan)]).With("Bill", [.. rows.Select(row => row.Bill)]).With("Paid", [.. rows.Select(row => row.Paid)]);
        return (Table(rows).FitDensity(), Table(every));
    }
}
