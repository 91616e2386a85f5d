using MathNet.Numerics.Statistics;
using static MLNet.TreeFlow.Tests.Fixtures;

namespace MLNet.TreeFlow.Tests;

public class ConditionalDensityTransformerTests
{
    private static readonly ConditionalTreeFlowOptions Quick = new() { Seed = 1, NumberOfTrees = 20, NumberOfRotations = 2 };
    private static readonly Lazy<TreeFlowConditionalDensityTransformer> Fitted = new(() =>
        new MLContext(1).Transforms.TreeFlowConditionalDensity("Fit", "Pair", options: Quick).Fit(new MLContext().Rows(1000)));

    private readonly MLContext _ml = new(1);

    private static TreeFlowConditionalDensityTransformer Model => Fitted.Value;

    [Fact]
    public void The_column_is_the_models_log_density_and_NaN_where_the_label_has_one()
    {
        TestRow[] rows = TestRow.Draw(20, seed: 2);
        rows[0].Pair[1] = float.NaN;

        float[] scored = [.. Model.Transform(_ml.Data.LoadFromEnumerable(rows)).GetColumn<float>("Fit")];

        Assert.Equal(float.NaN, scored[0]);
        Assert.Equal(rows[1..].Select(row => (float)Model.Model.LogDensity([.. row.Features.Select(x => (double)x)], [.. row.Pair.Select(y => (double)y)])), scored[1..]);
    }

    [Fact]
    public void Drawn_labels_follow_the_features_and_each_other()
    {
        TestRow[] rows = TestRow.Draw(2000, seed: 2);
        float[][] drawn = [.. Model.Sample(_ml.Vectors(3, rows.Select(row => new VBuffer<float>(3, row.Features))), seed: 1).GetColumn<float[]>("Pair")];
        double[][] Noise(IEnumerable<float[]> pairs) =>
            [[.. pairs.Zip(rows, (pair, row) => pair[0] - (2.0 * row.Features[0]))], [.. pairs.Zip(rows, (pair, row) => (double)pair[1] - row.Features[0] - row.Features[2])]];
        double[][] expected = Noise(rows.Select(row => row.Pair)), actual = Noise(drawn);

        Assert.All(expected.Zip(actual), slot =>
        {
            Assert.Equal(slot.First.Median(), slot.Second.Median(), 0.2);
            Assert.Equal(slot.First.InterquartileRange(), slot.Second.InterquartileRange(), 0.3);
        });
        Assert.Equal(Correlation.Spearman(expected[0], expected[1]), Correlation.Spearman(actual[0], actual[1]), 0.15);
    }

    [Fact]
    public void A_seed_gives_the_same_labels_in_every_pass_on_any_thread_and_after_loading()
    {
        IDataView rows = _ml.Data.Cache(_ml.Data.LoadFromEnumerable(Enumerable.Repeat(TestRow.Draw(1)[0], 300)));
        string[] drawn = Cells.Rows(Model.Sample(rows, seed: 1), "Pair");

        Assert.Equal(300, drawn.Distinct().Count());
        Assert.Equal(drawn, ContractTests.ReadInParallel(Model.Sample(rows, seed: 1), ["Pair"]));
        Assert.Equal(drawn, Cells.Rows(((TreeFlowConditionalDensityTransformer)Load(_ml.Save(Model))).Sample(rows, seed: 1), "Pair"));
        Assert.Empty(drawn.Intersect(Cells.Rows(Model.Sample(rows, seed: 2), "Pair")));
    }

    [Theory]
    [InlineData("Count")]
    [InlineData("UnixSeconds")]
    [InlineData("Grid")]
    public void A_drawn_label_has_the_type_of_the_real_one(string label)
    {
        IDataView rows = _ml.Rows(200);
        TreeFlowConditionalDensityTransformer model = _ml.Transforms.TreeFlowConditionalDensity(labelColumnName: label, options: Quick).Fit(rows);

        IDataView drawn = model.Sample(rows);

        Assert.Equal(rows.Schema[label].Type, drawn.Schema[label].Type);
        Assert.NotEqual(Cells.Rows(rows, label), Cells.Rows(drawn, label));
        Assert.Equal(model.Transform(rows).GetColumn<float>("LogDensity").Average(), model.Transform(drawn).GetColumn<float>("LogDensity").Average(), 0.6);
    }

    [Fact]
    public void Labels_and_names_that_cannot_be_used_are_refused()
    {
        Refused(() => _ml.Transforms.TreeFlowConditionalDensity(outputColumnName: ""), "outputColumnName is blank");
        Refused(() => _ml.Transforms.TreeFlowConditionalDensity(options: new() { NumberOfRotations = 0 }), "NumberOfRotations is 0");
        Refused(() => _ml.Transforms.TreeFlowConditionalDensity(labelColumnName: "Words").Fit(_ml.Rows(50)), "'Words'", "a vector of String");
        Refused(() => _ml.Transforms.Concatenate("Label", [.. Enumerable.Repeat("DenseTwin", 11)]).Append(_ml.Transforms.TreeFlowConditionalDensity()).Fit(_ml.Rows(50)), "'Label' has 66 slots", "64");
        Refused(() => Model.Transform(_ml.Transforms.CopyColumns("Pair", "DenseTwin").Fit(_ml.Rows(5)).Transform(_ml.Rows(5))), "'Pair' has 6 slots", "trained on 2");
    }
}
