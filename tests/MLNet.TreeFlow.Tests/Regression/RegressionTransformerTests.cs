using static MLNet.TreeFlow.Tests.Fixtures;

namespace MLNet.TreeFlow.Tests;

/// <summary>The label, Real, is twice the first feature plus standard normal noise.</summary>
public class RegressionTransformerTests
{
    private static readonly ConditionalTreeFlowOptions Quick = new() { Seed = 1, NumberOfTrees = 5 };
    private static readonly Lazy<TreeFlowRegressionTransformer> Fitted = new(() =>
        new MLContext(1).Regression.Trainers.TreeFlow("Real").Fit(new MLContext().Rows(1000)));

    private readonly MLContext _ml = new(1);

    internal static TreeFlowRegressionTransformer Model => Fitted.Value;

    [Fact]
    public void The_columns_are_those_of_the_predicted_distribution()
    {
        TestRow[] rows = TestRow.Draw(20, seed: 2);
        IDataView scored = Model.Transform(_ml.Data.LoadFromEnumerable(rows));

        Assert.Equal(["0.05", "0.5", "0.95"], Cells.SlotNames(scored.Schema["Quantiles"]));
        Assert.All(rows.Zip(_ml.Data.CreateEnumerable<RegressionOutput>(scored, reuseRowObject: false)), pair =>
        {
            var (row, output) = pair;
            PredictiveDistribution distribution = Model.Model.Predict([.. row.Features.Select(x => (double)x)]);
            Assert.Equal(distribution.Mean, output.Score, 1e-5);
            Assert.Equal(distribution.DensityLn(row.Real), output.LogDensity, 1e-5);
            Assert.Equal(distribution.CumulativeDistribution(row.Real), output.Cdf, 1e-5);
            Assert.All(Model.Quantiles.Zip(output.Quantiles), q => Assert.Equal(distribution.InverseCumulativeDistribution(q.First), q.Second, 1e-5));
        });
    }

    [Fact]
    public void Other_quantiles_come_in_the_order_asked_for_and_are_saved()
    {
        IDataView rows = _ml.Rows(20, seed: 2);
        double[] asked = [0.95, 0.05, 0.5];
        TreeFlowRegressionTransformer changed = Model.WithQuantiles(asked);
        asked[0] = 0.7;
        IDataView scored = Load(_ml.Save(changed)).Transform(rows);

        Assert.Same(Model.Model, changed.Model);
        Assert.Equal(["0.95", "0.05", "0.5"], Cells.SlotNames(scored.Schema["Quantiles"]));
        Assert.Equal(Model.Transform(rows).GetColumn<float[]>("Quantiles").Select(q => new[] { q[2], q[0], q[1] }), scored.GetColumn<float[]>("Quantiles"));
    }

    [Fact]
    public void Only_the_density_and_the_cdf_need_a_label()
    {
        TestRow row = TestRow.Draw(1, seed: 2)[0];
        ITransformer loaded = Load(_ml.Save(new TransformerChain<ITransformer>(Model)));
        var engine = _ml.Model.CreatePredictionEngine<TestRow, RegressionOutput>(loaded);
        RegressionOutput labelled = engine.Predict(row);
        row.Real = float.NaN;

        Assert.All([engine.Predict(row), _ml.Model.CreatePredictionEngine<Unlabelled, RegressionOutput>(loaded).Predict(new() { Features = row.Features })], output =>
        {
            Assert.Equal([labelled.Score, .. labelled.Quantiles], (float[])[output.Score, .. output.Quantiles]);
            Assert.Equal((float.NaN, float.NaN), (output.LogDensity, output.Cdf));
        });
    }

    [Fact]
    public void Evaluate_and_CrossValidate_find_an_error_near_the_noise()
    {
        Assert.InRange(_ml.Regression.Evaluate(Model.Transform(_ml.Rows(1000, seed: 2)), "Real").RootMeanSquaredError, 0.9, 1.15);
        Assert.All(
            _ml.Regression.CrossValidate(_ml.Rows(900), _ml.Regression.Trainers.TreeFlow("Real", options: Quick), numberOfFolds: 3, labelColumnName: "Real"),
            fold => Assert.InRange(fold.Metrics.RootMeanSquaredError, 0.85, 1.3));
    }

    [Fact]
    public void Both_overloads_of_permutation_importance_find_the_feature_that_matters()
    {
        IDataView rows = _ml.Rows(400);
        var chain = _ml.Transforms.Concatenate("Input", "Gappy", "Features").Append(_ml.Regression.Trainers.TreeFlow("Real", "Input", options: Quick)).Fit(rows);
        IDataView scored = chain.Transform(rows);

        var bySlot = _ml.Regression.PermutationFeatureImportance(chain.LastTransformer, scored, "Real");
        var byName = _ml.Regression.PermutationFeatureImportance(Load(_ml.Save(chain)), scored, "Real");

        Assert.Equal(1, bySlot.Index().MaxBy(slot => slot.Item.RootMeanSquaredError.Mean).Index);
        Assert.Equal(4, byName.Count);
        Assert.InRange(byName.Values.Max(slot => slot.RootMeanSquaredError.Mean), 0.5, 3);
        Assert.InRange(byName["Gappy"].RootMeanSquaredError.Mean, -0.1, 0.1);
    }

    [Theory]
    [InlineData("I1")]
    [InlineData("U1")]
    [InlineData("U2")]
    [InlineData("Count")]
    [InlineData("U4")]
    [InlineData("I8")]
    [InlineData("U8")]
    [InlineData("UnixSeconds")]
    public void A_label_may_be_a_number_of_any_type(string label)
    {
        IDataView rows = _ml.Rows(200);
        double[] labels = [.. _ml.Transforms.Conversion.ConvertType(label, outputKind: DataKind.Double).Fit(rows).Transform(rows).GetColumn<double>(label)];
        TreeFlowRegressionTransformer model = _ml.Regression.Trainers.TreeFlow(label, options: Quick).Fit(rows);

        Assert.InRange(model.Model.Predict([0.0, 0, 0]).Median, labels.Order().ElementAt(50), labels.Order().ElementAt(150));
        Assert.InRange(model.Transform(rows).GetColumn<float>("Cdf").Average(), 0.4, 0.65);
    }

    [Fact]
    public void Rows_without_a_label_are_skipped_with_one_counted_warning()
    {
        TestRow[] rows = TestRow.Draw(200);
        List<string> warnings = _ml.Warnings();
        byte[] Fit(IEnumerable<TestRow> some) => ModelFile.Write(_ml.Regression.Trainers.TreeFlow("Gappy", options: Quick).Fit(_ml.Data.LoadFromEnumerable(some)).Write);

        Assert.Equal(Fit(rows.Where(row => !float.IsNaN(row.Gappy))), Fit(rows));
        Assert.Equal($"Skipped {rows.Count(row => float.IsNaN(row.Gappy))} rows whose label 'Gappy' is missing.", Assert.Single(warnings));
    }

    [Fact]
    public void Features_may_be_very_wide_and_sparse()
    {
        const int Width = 100_000;
        var rng = new Rng(1);
        Wide[] rows = [.. Enumerable.Range(0, 400).Select(i => new Wide
        {
            Features = i % 2 == 0 ? new(Width, 1, [1], [rng.Next(Width - 1)]) : new(Width, 2, [1, 1], [rng.Next(Width - 1), Width - 1]),
            Label = (10 * (i % 2)) + (float)rng.NextNormal(),
        })];
        IDataView data = _ml.Data.LoadFromEnumerable(rows);

        ITransformer model = Load(_ml.Save(_ml.Regression.Trainers.TreeFlow(options: Quick).Fit(data)));

        Assert.All(model.Transform(data).GetColumn<float>("Score").Index(), row => Assert.Equal(10 * (row.Index % 2), row.Item, 1.5));
    }

    [Theory]
    [InlineData(new double[0], "quantiles is empty")]
    [InlineData(new[] { 0.5, 95 }, "quantiles[1] is 95")]
    [InlineData(new[] { 0.0 }, "quantiles[0] is 0")]
    [InlineData(new[] { double.NaN }, "quantiles[0] is NaN")]
    [InlineData(new[] { 0.1, 0.5, 0.1 }, "0.1 twice")]
    public void Quantiles_that_make_no_sense_are_refused(double[] quantiles, string part)
    {
        Refused(() => _ml.Regression.Trainers.TreeFlow(quantiles: quantiles), part);
        Refused(() => Model.WithQuantiles(quantiles), part);
    }

    [Theory]
    [InlineData("Colour", "String")]
    [InlineData("Key", "Key")]
    [InlineData("Flag", "classifier")]
    [InlineData("Pair", "TreeFlowConditionalDensity")]
    [InlineData("Label", "no column")]
    [InlineData("Features", "featureColumnName")]
    public void A_label_that_is_not_one_number_is_refused_unread(string label, string part)
    {
        var data = new WatchedView(_ml.Rows(50));

        Refused(() => _ml.Regression.Trainers.TreeFlow(label).Fit(data), $"'{label}'", part);
        Refused(() => _ml.Regression.Trainers.TreeFlow(label).GetOutputSchema(Shapes.Of(data.Schema)), $"'{label}'", part);
        Assert.Empty(data.Passes);
    }

    [Fact]
    public void A_label_that_is_always_missing_is_refused() =>
        Refused(() => _ml.Regression.Trainers.TreeFlow("AllMissing").Fit(_ml.Rows(50)), "'AllMissing'", "50");

    private sealed class Unlabelled
    {
        [VectorType(3)]
        public float[] Features { get; set; }
    }

    private sealed class Wide
    {
        [VectorType(100_000)]
        public VBuffer<float> Features { get; set; }

        public float Label { get; set; }
    }
}
