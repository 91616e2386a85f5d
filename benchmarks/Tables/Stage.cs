using Microsoft.ML;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>A default ML.NET stage, its main output column, and generated rows to fit it to.</summary>
internal sealed record Stage(string Name, string Output, Func<MLContext, IEstimator<ITransformer>> Create, bool HasClasses = false)
{
    private static readonly Stage[] All =
    [
        new("density", "LogDensity", ml => ml.Transforms.TreeFlowDensity()),
        new("anomaly", "Score", ml => ml.AnomalyDetection.Trainers.TreeFlow()),
        new("regression", "Score", ml => ml.Regression.Trainers.TreeFlow()),
        new("screening", "Selected", ml => ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Selected", "Features"), HasClasses: true),
    ];

    public static IReadOnlyList<string> Names { get; } = Array.ConvertAll(All, stage => stage.Name);

    public static Stage Named(string name) => All.Single(stage => stage.Name == name);

    /// <summary>Rows that end with a label. Every second column bends with the one before it, and the label's mean and spread follow the first three.</summary>
    public double[][] Draw(int rows, int columns, int seed)
    {
        var rng = new Rng(seed);
        return [.. Enumerable.Range(0, rows).Select(_ =>
        {
            var row = new double[columns + 1];
            for (int j = 0; j < columns; j++)
                row[j] = j % 2 == 0 ? rng.NextNormal() : Math.Sin(2 * row[j - 1]) + (0.5 * rng.NextNormal());
            double label = row[0] + (row[1] * row[2]) + (0.5 * Math.Exp(0.5 * row[2]) * rng.NextNormal());
            row[^1] = HasClasses ? (label > 0 ? 1 : 0) : label;
            return row;
        })];
    }
}
