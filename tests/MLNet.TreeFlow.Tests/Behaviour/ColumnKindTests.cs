using MathNet.Numerics.Distributions;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class ColumnKindTests
{
    [Fact]
    public void The_model_shows_the_inferred_kind_of_each_column()
    {
        var columns = Customers(500, seed: 1).With("Visits", Draw(500, random => (float)random.Next(30))).FitDensity().Model.Columns;

        Assert.Equal(
            [
                ("Plan", ColumnKind.Categorical), ("Active", ColumnKind.Categorical), ("Seats", ColumnKind.Integer), ("Hours", ColumnKind.Continuous),
                ("Refund", ColumnKind.Continuous), ("Balance", ColumnKind.Continuous), ("Visits", ColumnKind.Integer),
            ],
            columns.Select(column => (column.Name, column.Kind)));
        Assert.Equal(["firm", "free", "team"], columns[0].Categories.Order());
    }

    [Fact]
    public void A_slot_name_overrides_its_column_name_which_overrides_the_default_kind()
    {
        var data = new Frame()
            .With("A", Draw(300, random => random.Next(5)))
            .WithVector("V", Draw(300, random => new float[] { random.Next(5), random.Next(5) }, seed: 2), slotNames: ["B", "C"])
            .With("D", Draw(300, random => random.Chance(0.5) ? "yes" : "no", seed: 3));
        string slot = data.FitDensity().Model.Columns[2].Name;
        var options = new TreeFlowOptions
        {
            DefaultColumnKind = ColumnKind.Continuous,
            ColumnKinds = new Dictionary<string, ColumnKind> { ["V"] = ColumnKind.Categorical, [slot] = ColumnKind.Integer },
        };

        Assert.Equal(
            [ColumnKind.Continuous, ColumnKind.Categorical, ColumnKind.Integer, ColumnKind.Categorical],
            data.FitDensity(options).Model.Columns.Select(column => column.Kind));
    }

    [Fact]
    public void Numbers_forced_to_be_categories_have_nothing_between_them()
    {
        double[] codes = [0.5, 10, 2000];
        var flow = Frame.Of(Draw(2000, random => codes[random.Skewed()])).FitDensity(new() { DefaultColumnKind = ColumnKind.Categorical });

        AssertRate(0.3, flow.Densities(Frame.Of(10.0))[0], 2000);
        Assert.Equal(codes, flow.Sample(5000, seed: 1).Read<double>().Distinct().Order());
    }

    [Fact]
    public void A_one_hot_block_is_one_column_and_is_drawn_with_at_most_one_1()
    {
        const int rows = 2000;
        var ml = new MLContext(1);
        var customers = Customers(rows, seed: 1);
        var encoder = ml.Transforms.Categorical.OneHotEncoding("Plan").Append(ml.Transforms.Concatenate("Features", "Hours", "Plan", "Balance")).Fit(customers);
        var encoded = encoder.Transform(customers);
        var flow = ml.Transforms.TreeFlowDensity().Fit(encoded);

        Assert.Equal([ColumnKind.Continuous, ColumnKind.Categorical, ColumnKind.Continuous], flow.Model.Columns.Select(column => column.Kind));
        var (seen, drawn) = (encoded.Read<float[]>("Features"), flow.Sample(10 * rows, seed: 1).Read<float[]>("Features"));
        Assert.All(drawn, row => Assert.Equal([0f, 0f, 1f], row[1..4].Order()));
        for (int slot = 1; slot < 4; slot++)
            AssertRate(seen.Share(row => row[slot] == 1), drawn.Share(row => row[slot] == 1), rows);

        // The encoder turns a new category into a block of zeros.
        var probes = new Frame().WithVector<float>("Features", [[1, 0, 0, 0, 0], [1, 1, 1, 0, 0]]);
        var logDensities = flow.LogDensities(probes);
        AssertFinite(logDensities);
        Assert.All(logDensities, value => AssertAbove(value, flow.LogDensities(encoded).Order().ElementAt(rows / 10)));
    }

    [Fact]
    public void Ties_in_a_column_forced_to_be_continuous_are_spread_to_halfway_to_their_neighbours()
    {
        const int rows = 4000;
        var flow = Frame.Of(Draw(rows, random => Math.Round(3 * random.Gaussian()))).FitDensity(new() { DefaultColumnKind = ColumnKind.Continuous });

        // A spike would put the whole numbers far above the law before rounding, and the points between them far below it.
        double[] probes = [.. Enumerable.Range(-12, 25).Select(i => i / 4.0)];
        foreach (var (x, logDensity) in probes.Zip(flow.LogDensities(Frame.Of(probes))))
            Assert.Equal(Normal.PDFLn(0, 3, x), logDensity, 0.35);
        AssertRate(0.5, flow.Sample(rows, seed: 1).Read<double>().Share(x => Math.Abs(x - Math.Round(x)) < 0.25), rows / 2);
    }
}
