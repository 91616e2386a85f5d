using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace MLNet.TreeFlow.Tests.Bridge;

public class OnnxTests
{
    private readonly MLContext _ml = new(1);

    public static TheoryData<string> OtherStages => [.. EstimatorCase.All.Select(estimator => estimator.Name).Except(["selector"])];

    [Theory]
    [InlineData("Features")]
    [InlineData("Kept")]
    public void A_pipeline_with_the_selector_scores_the_same_in_OnnxRuntime(string output)
    {
        var rng = new Rng(1);
        Example[] rows = [.. Enumerable.Range(0, 300).Select(_ => new Example { Features = [.. Enumerable.Range(0, 6).Select(_ => 50 * (float)rng.NextNormal())] })];
        Array.ForEach(rows, row => row.Label = row.Features[1] - row.Features[4]);
        IDataView data = _ml.Data.LoadFromEnumerable(rows);
        var model = _ml.Transforms.NormalizeMinMax("Features")
            .Append(_ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree(output, "Features", slotsInOutput: 2))
            .Append(_ml.Regression.Trainers.FastTree(featureColumnName: output, numberOfTrees: 5)).Fit(data);
        using var file = new MemoryStream();

        _ml.Model.ConvertToOnnx(model, data, file, "Score");

        using var session = new InferenceSession(file.ToArray());
        Assert.Equal(["Features", "Label"], session.InputMetadata.Keys.Order());
        Assert.Equal([1, 4], model.Find<PolyaTreeSelectorTransformer>().Scores.Where(score => score.Selected).Select(score => score.Slot));
        foreach (var (row, expected) in rows.Zip(model.Transform(data).GetColumn<float>("Score")))
        {
            using var results = session.Run([Input("Features", row.Features), Input("Label", [0])]);
            Assert.Equal(expected, results[0].AsEnumerable<float>().Single(), 1e-3);
        }

        static NamedOnnxValue Input(string name, float[] values) => NamedOnnxValue.CreateFromTensor(name, new DenseTensor<float>(values, [1, values.Length]));
    }

    [Theory]
    [MemberData(nameof(OtherStages))]
    public void Every_other_stage_refuses_by_name_and_writes_nothing(string name)
    {
        IDataView data = _ml.Rows(120);
        var model = EstimatorCase.Named(name).Pipeline(_ml).Fit(data);
        using var file = new MemoryStream();

        var refusal = Assert.Throws<NotSupportedException>(() => _ml.Model.ConvertToOnnx(model, data, file));

        Assert.Contains(model.LastTransformer.GetType().Name, refusal.Message, StringComparison.Ordinal);
        Assert.Equal(0, file.Length);
    }

    /// <summary>The text featurizer walks back through the views before it, and saves those that it finds.</summary>
    [Fact]
    public void A_stage_that_walks_back_through_its_input_stops_at_ours()
    {
        IDataView data = _ml.Rows(100);
        var model = _ml.Transforms.TreeFlowDensity(inputColumnName: "Real").Append(_ml.Transforms.Text.FeaturizeText("Letters", "Colour")).Fit(data);

        Assert.Equal(Cells.Rows(model.Transform(data), "LogDensity", "Letters"), Cells.Rows(Fixtures.Load(_ml.Save(model)).Transform(data), "LogDensity", "Letters"));
    }

    private sealed class Example
    {
        [VectorType(6)]
        public float[] Features { get; set; }

        public float Label { get; set; }
    }
}
