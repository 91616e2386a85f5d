using MLNet.TreeFlow.Tests.Behaviour;
using static MLNet.TreeFlow.Tests.Fixtures;

namespace MLNet.TreeFlow.Tests;

public class ClassifierTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void The_binary_trainer_is_cross_validated_and_its_contributions_sum_to_its_score()
    {
        IDataView rows = _ml.Rows(400);
        PolyaTreeBinaryTrainer trainer = _ml.BinaryClassification.Trainers.PolyaTree("Flag");
        PolyaTreeBinaryTransformer fitted = trainer.Fit(rows);

        Assert.All(_ml.BinaryClassification.CrossValidate(rows, trainer, 3, "Flag"), fold => Assert.True(fold.Metrics is { Accuracy: > 0.9, LogLoss: < 0.3 }));
        Assert.Equal(["Features[0]", "Features[1]"], fitted.Model.Features.Where(feature => feature.InclusionProbability > 0.5).Select(feature => feature.Name));
        Assert.All(_ml.Data.CreateEnumerable<BinaryOutput>(fitted.Transform(rows), reuseRowObject: false), row =>
        {
            Assert.Equal(row.Score, row.FeatureContributions.Sum() + fitted.Model.Intercepts[1] - fitted.Model.Intercepts[0], 1e-4);
            Assert.Equal(1 / (1 + Math.Exp(-row.Score)), row.Probability, 1e-6);
            Assert.Equal(row.Score > 0, row.PredictedLabel);
        });
    }

    [Fact]
    public void Permutation_importance_finds_the_classifier_in_a_chain()
    {
        IDataView rows = _ml.Rows(200);
        var chain = _ml.Transforms.Concatenate("Features", "Gappy", "Real").Append(_ml.BinaryClassification.Trainers.PolyaTree("Flag")).Fit(rows);

        var importances = _ml.BinaryClassification.PermutationFeatureImportanceNonCalibrated(chain, chain.Transform(rows), "Flag");

        Assert.Equal("Real", importances.MinBy(slot => slot.Value.Accuracy.Mean).Key);
    }

    [Fact]
    public void The_multiclass_trainer_is_cross_validated_and_gives_back_the_names_of_classes()
    {
        var rng = new Rng(1);
        string[] names = ["narrow", "wide", "high"], labels = [.. Enumerable.Range(0, 300).Select(i => names[i % 3])];
        Frame data = new Frame().With("Kind", labels).WithVector<float>("Features", [.. labels.Select(label =>
            Enumerable.Range(0, 8).Select(_ => (float)((rng.NextNormal() * (label == "wide" ? 4 : 1)) + (label == "high" ? 2 : 0))).ToArray())]);
        var pipeline = _ml.Transforms.Conversion.MapValueToKey("Label", "Kind")
            .Append(_ml.MulticlassClassification.Trainers.PolyaTree())
            .Append(_ml.Transforms.Conversion.MapKeyToValue("Guess", "PredictedLabel"));
        IDataView scored = Load(_ml.Save(pipeline.Fit(data))).Transform(data);

        Assert.All(_ml.MulticlassClassification.CrossValidate(data, pipeline, 3), fold => Assert.True(fold.Metrics is { MicroAccuracy: > 0.9, LogLoss: < 0.25 }));
        Assert.Equal(names, Cells.SlotNames(scored.Schema["Score"]));
        Assert.InRange(Cells.Rows(scored, "Guess").Zip(labels).Count(pair => pair.First == pair.Second), 285, 300);
        Assert.All(scored.GetColumn<float[]>("Score"), score => Assert.Equal(1, score.Sum(), 1e-5));
    }

    [Fact]
    public void Categories_vote_and_a_class_with_no_rows_is_never_predicted()
    {
        string[] words = [.. Enumerable.Range(0, 90).Select(i => TestRow.Colours[i % 3])];
        Frame data = new Frame().With("Features", words).With<uint>("Label", [.. words.Select(word => word == "green" ? 3u : 1u)], new KeyDataViewType(typeof(uint), 3));

        IDataView scored = _ml.MulticlassClassification.Trainers.PolyaTree().Fit(data).Transform(new Frame().With<string>("Features", ["green", "blue", "new", ""]));

        Assert.Equal(["3", "1", "1", "1"], Cells.Rows(scored, "PredictedLabel"));
        Assert.All(scored.GetColumn<float[]>("Score"), score => Assert.Equal(0, score[1]));
        Assert.Equal(["0", "0"], Cells.Rows(scored, "FeatureContributions")[2..]);
    }

    [Fact]
    public void Of_a_wide_sparse_vector_only_the_slots_that_matter_are_kept()
    {
        const int Slots = 50_000;
        var rng = new Rng(1);
        bool[] labels = [.. Enumerable.Range(0, 1000).Select(i => i % 2 == 0)];
        VBuffer<float>[] vectors = [.. labels.Select(label => new VBuffer<float>(Slots, 3, [1, 1, 1], [rng.Next(5) + (label ? 5 : 0), 10 + rng.Next(20_000), 25_000 + rng.Next(20_000)]))];
        IDataView data = _ml.Data.LoadFromEnumerable(labels.Zip(vectors, (label, vector) => new WideText { Label = label, Features = vector }));

        PolyaTreeBinaryTransformer fitted = _ml.BinaryClassification.Trainers.PolyaTree().Fit(data);

        Assert.Equal(Enumerable.Range(0, 10), fitted.Model.Features.Select(feature => feature.Slot));
        Assert.InRange(TransformerStore.ToBytes(fitted).Length, 1, 5000);
        Assert.Equal(1, _ml.BinaryClassification.Evaluate(fitted.Transform(data)).Accuracy);
        Assert.Equal(10, fitted.Transform(data).GetColumn<VBuffer<float>>("FeatureContributions").First().GetValues().Length);
    }

    [Fact]
    public void Features_that_say_nothing_get_a_warning()
    {
        List<string> warnings = _ml.Warnings();

        _ml.BinaryClassification.Trainers.PolyaTree("Flag", "Constant").Fit(_ml.Rows(50));

        Assert.Contains("No slot of column 'Constant'", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Labels_that_cannot_be_used()
    {
        Frame features = new Frame().With<float>("Features", [1, 2, 3, 4, 5, 6]);
        object Binary(params bool[] labels) => _ml.BinaryClassification.Trainers.PolyaTree().Fit(features.With("Label", labels));
        object Multiclass(int count, params uint[] keys) =>
            _ml.MulticlassClassification.Trainers.PolyaTree().Fit(features.With("Label", keys, new KeyDataViewType(typeof(uint), count)));

        Refused(() => Binary(true, true, true, true, true, true), "'Label'", "only one class", "'True'");
        Refused(() => Binary(true, true, false, true, true, true), "'Label'", "only one row", "'False'");
        Refused(() => Multiclass(3, 1, 1, 1, 1, 2, 3), "only one row", "key 2");
        Refused(() => Multiclass(2, 1, 1, 2, 2, 3, 3), "holds key 3", "only 2");
        Refused(() => Multiclass(1 << 20, 1, 1, 2, 2, 3, 3), "1,048,576", "MapValueToKey");
        Refused(() => _ml.BinaryClassification.Trainers.PolyaTree("Real").Fit(_ml.Rows(50)), "'Real' is Single", "Boolean");
        Refused(() => _ml.MulticlassClassification.Trainers.PolyaTree("Colour").Fit(_ml.Rows(50)), "'Colour' is String", "MapValueToKey");
        Refused(() => _ml.BinaryClassification.Trainers.PolyaTree("Flag", "Flag"), "both 'Flag'");
        Assert.Equal(3, ((PolyaTreeMulticlassTransformer)Multiclass(3, 1, 1, 2, 2, 3, 3)).Model.ClassCount);
    }

    [Fact]
    public void Options_out_of_range()
    {
        Refused(() => _ml.BinaryClassification.Trainers.PolyaTree(options: new() { Smoothing = 0 }), "Smoothing is 0", "0.01 to 100");
        Refused(() => _ml.BinaryClassification.Trainers.PolyaTree(options: new() { Density = (ClassDensity)9 }), "Density is 9", "Kernel");
        Refused(() => _ml.MulticlassClassification.Trainers.PolyaTree(options: new() { Evidence = null }), "Evidence is null");
    }

    private sealed class WideText
    {
        public bool Label { get; set; }

        [VectorType(50_000)]
        public VBuffer<float> Features { get; set; }
    }
}
