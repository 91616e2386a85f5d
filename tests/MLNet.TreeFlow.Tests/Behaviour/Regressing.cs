namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>Short forms of the public calls for tables of <c>Features</c> and a <c>Label</c>.</summary>
internal static class Regressing
{
    /// <summary>The percentiles from 1 to 99.</summary>
    public static double[] Percentiles => [.. Enumerable.Range(1, 99).Select(i => i / 100.0)];

    /// <summary>Rows of one feature that is uniform from 0 to 1, and a label drawn given it.</summary>
    public static (float X, float Y)[] Points(int count, Func<Random, double, double> law, int seed = 1) =>
        Laws.Draw(count, random =>
        {
            float x = random.NextSingle();
            return (x, (float)law(random, x));
        }, seed);

    /// <summary>A line with normal noise that grows tenfold from left to right.</summary>
    public static double Fan(Random random, double x) => 3 * x + FanDeviation(x) * random.Gaussian();

    public static double FanDeviation(double x) => 0.1 + 0.9 * x;

    /// <summary>Rows of one feature, with no label.</summary>
    public static Frame At(params float[] xs) => new Frame().WithVector("Features", Array.ConvertAll(xs, x => new[] { x }));

    public static Frame ToFrame(this (float X, float Y)[] points) =>
        At(Array.ConvertAll(points, point => point.X)).With("Label", Array.ConvertAll(points, point => point.Y));

    /// <summary>Rows of any features and a label.</summary>
    public static Frame Table(int count, int seed, Func<Random, (double[] Features, double Label)> law)
    {
        var rows = Laws.Draw(count, law, seed);
        return new Frame()
            .WithVector("Features", Array.ConvertAll(rows, row => Array.ConvertAll(row.Features, value => (float)value)))
            .With("Label", Array.ConvertAll(rows, row => (float)row.Label));
    }

    public static TreeFlowRegressionTransformer FitRegression(this IDataView data) =>
        new MLContext(1).Regression.Trainers.TreeFlow(exampleWeightColumnName: data.Schema.GetColumnOrNull(Fitting.Weight)?.Name).Fit(data);

    public static float[][] Quantiles(this ITransformer regression, IDataView data) => regression.Transform(data).Read<float[]>("Quantiles");

    public static float[] Cdfs(this ITransformer regression, IDataView data) => regression.Transform(data).Read<float>("Cdf");

    /// <summary>The share of labels from the first quantile to the last.</summary>
    public static double Coverage(this ITransformer regression, IDataView data) =>
        regression.Quantiles(data).Zip(data.Read<float>("Label"), (quantiles, label) => quantiles[0] <= label && label <= quantiles[^1]).ToArray().Share();

    public static double Rmse(this ITransformer regression, IDataView data) =>
        new MLContext(1).Regression.Evaluate(regression.Transform(data)).RootMeanSquaredError;
}
