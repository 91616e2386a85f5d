// check-packages runs this twice: to fit and save every kind of model, then to load them in a new process.
// Both runs must print the same scores.
using Microsoft.ML;
using MLNet.TreeFlow;

var ml = new MLContext(seed: 1);
var data = Rows(seed: 1, shift: 0);
Point low = new() { X = 0.2f, Y = 0.25f }, high = new() { X = 0.8f, Y = 0.85f }, odd = new() { X = 0.1f, Y = 0.9f };
var features = ml.Transforms.Concatenate("Features", "X", "Y");

Run<Density>("density", features.Append(ml.Transforms.TreeFlowDensity()), low, odd, (a, b) => a.LogDensity > b.LogDensity);
Run<Density>("polya-tree-density", features.Append(ml.Transforms.PolyaTreeDensity()), low, odd, (a, b) => a.LogDensity > b.LogDensity);
Run<Decision>("anomalies", features.Append(ml.AnomalyDetection.Trainers.TreeFlow()), low, odd, (a, b) => !a.PredictedLabel && b.PredictedLabel);
Run<Estimate>("regression", ml.Regression.Trainers.TreeFlow("Y", "X"), low, high, (a, b) => a.Quantiles[^1] < b.Quantiles[0]);
Run<Density>("conditional-density", ml.Transforms.TreeFlowConditionalDensity("LogDensity", "Y", "X"), low, odd, (a, b) => a.LogDensity > b.LogDensity);
Run<Selection>("selector",
    ml.Transforms.Concatenate("Features", "Noise", "X").Append(ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Features")),
    low, high, (a, b) => a.Features is [0.2f] && b.Features is [0.8f]);
Run<Decision>("binary-classifier", features.Append(ml.BinaryClassification.Trainers.PolyaTree()), low, high, (a, b) => !a.PredictedLabel && b.PredictedLabel);
Run<Choice>("multiclass-classifier",
    features.Append(ml.Transforms.Conversion.MapValueToKey("Size"))
        .Append(ml.MulticlassClassification.Trainers.PolyaTree("Size"))
        .Append(ml.Transforms.Conversion.MapKeyToValue("PredictedLabel")),
    low, high, (a, b) => a.PredictedLabel == "small" && b.PredictedLabel == "large");

// Drift makes a report, not a model, so there is nothing to save.
var drift = ml.Data.CompareDistributions(data, Rows(seed: 2, shift: 0.5f));
Console.WriteLine(drift);
if (!drift.Columns.Where(column => column.Drifted).Select(column => column.Name).SequenceEqual(["Noise"]))
    throw new InvalidOperationException("Drift was not found in the one column that moved.");

void Run<TOutput>(string task, IEstimator<ITransformer> estimator, Point first, Point second, Func<TOutput, TOutput, bool> isRight)
    where TOutput : class, new()
{
    var model = args[0] == "fit" ? estimator.Fit(data) : ml.Model.Load($"{task}.zip", out _);
    if (args[0] == "fit")
        ml.Model.Save(model, data.Schema, $"{task}.zip");

    using var engine = ml.Model.CreatePredictionEngine<Point, TOutput>(model);
    TOutput a = engine.Predict(first), b = engine.Predict(second);
    Console.WriteLine($"{task}: {a}; {b}");
    if (!isRight(a, b))
        throw new InvalidOperationException($"The {task} model did not tell its two rows apart: {a}; {b}.");
}

IDataView Rows(int seed, float shift)
{
    var random = new Random(seed);
    return ml.Data.LoadFromEnumerable(Enumerable.Range(0, 600).Select(_ => random.NextSingle()).Select(x => new Point
    {
        X = x,
        Y = x + 0.1f * random.NextSingle(),
        Noise = shift + random.NextSingle(),
        Label = x > 0.5f,
        Size = x < 0.35f ? "small" : x < 0.65f ? "medium" : "large",
    }).ToList());
}

internal sealed class Point
{
    public float X { get; set; }
    public float Y { get; set; }
    public float Noise { get; set; }
    public bool Label { get; set; }
    public string Size { get; set; } = "";
}

internal sealed record Density
{
    public float LogDensity { get; set; }
}

internal sealed record Decision
{
    public float Score { get; set; }
    public bool PredictedLabel { get; set; }
}

internal sealed class Estimate
{
    public float[] Quantiles { get; set; } = [];
    public override string ToString() => string.Join(' ', Quantiles);
}

internal sealed class Selection
{
    public float[] Features { get; set; } = [];
    public override string ToString() => string.Join(' ', Features);
}

internal sealed class Choice
{
    public float[] Score { get; set; } = [];
    public string PredictedLabel { get; set; } = "";
    public override string ToString() => $"{PredictedLabel} {string.Join(' ', Score)}";
}
