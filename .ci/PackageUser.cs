// check-packages runs this twice: to fit and save, then to load in a new process. Both runs must print the same scores.
using Microsoft.ML;
using MLNet.TreeFlow;

var ml = new MLContext(seed: 1);
var model = args[0] == "fit" ? FitAndSave(ml) : ml.Model.Load("model.zip", out _);

using var engine = ml.Model.CreatePredictionEngine<Point, Scores>(model);
var ordinary = engine.Predict(new Point { X = 0.5f, Y = 0.55f });
var odd = engine.Predict(new Point { X = 0.1f, Y = 0.9f });
Console.WriteLine($"ordinary: {ordinary}\nodd:      {odd}");
if (!(odd.LogDensity < ordinary.LogDensity && odd.PredictedLabel && !ordinary.PredictedLabel))
    throw new InvalidOperationException($"The odd row ({odd}) was not told from the ordinary one ({ordinary}).");

static ITransformer FitAndSave(MLContext ml)
{
    var random = new Random(1);
    var points = Enumerable.Range(0, 1000).Select(_ => random.NextSingle()).Select(x => new Point { X = x, Y = x + 0.1f * random.NextSingle() });
    var data = ml.Data.LoadFromEnumerable(points.ToList());
    var model = ml.Transforms.Concatenate("Features", nameof(Point.X), nameof(Point.Y))
        .Append(ml.Transforms.TreeFlowDensity())
        .Append(ml.AnomalyDetection.Trainers.TreeFlow())
        .Fit(data);
    ml.Model.Save(model, data.Schema, "model.zip");
    return model;
}

internal sealed class Point
{
    public float X { get; set; }
    public float Y { get; set; }
}

internal sealed record Scores
{
    public float LogDensity { get; set; }
    public float Score { get; set; }
    public bool PredictedLabel { get; set; }
}
