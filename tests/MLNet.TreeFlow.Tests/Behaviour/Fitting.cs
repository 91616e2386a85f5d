namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>Short forms of the public calls. Every column is a feature, except one named <see cref="Weight"/>.</summary>
internal static class Fitting
{
    public const string Weight = "Weight";

    public static TreeFlowDensityTransformer FitDensity(this IDataView data, TreeFlowOptions options = null) =>
        new MLContext(1).Transforms.TreeFlowDensity("LogDensity", FeaturesOf(data), exampleWeightColumnName: WeightOf(data), options: options).Fit(data);

    public static TreeFlowAnomalyTransformer FitDetector(this IDataView data, double falseAlarmRate = 0.01, MLContext ml = null) =>
        (ml ?? new MLContext(1)).AnomalyDetection.Trainers.TreeFlow(FeaturesOf(data), WeightOf(data), falseAlarmRate).Fit(data);

    public static T[] Read<T>(this IDataView data, string column = "X") => [.. data.GetColumn<T>(column)];

    public static float[] LogDensities(this ITransformer density, IDataView data) => density.Transform(data).Read<float>("LogDensity");

    /// <summary>The density of each row, or its probability where its values are discrete.</summary>
    public static double[] Densities(this ITransformer density, IDataView data) => Array.ConvertAll(density.LogDensities(data), value => Math.Exp(value));

    public static float[] Scores(this ITransformer detector, IDataView data) => detector.Transform(data).Read<float>("Score");

    public static bool[] Flags(this ITransformer detector, IDataView data) => detector.Transform(data).Read<bool>("PredictedLabel");

    public static float[] PValues(this ITransformer detector, IDataView data) => detector.Transform(data).Read<float>("PValue");

    public static float[][] Contributions(this ITransformer detector, IDataView data) => detector.Transform(data).Read<float[]>("FeatureContributions");

    public static string[] ContributionNames(this ITransformer detector, IDataView data) => Cells.SlotNames(detector.GetOutputSchema(data.Schema)["FeatureContributions"]);

    private static string[] FeaturesOf(IDataView data) => [.. data.Schema.Where(column => !column.IsHidden && column.Name != Weight).Select(column => column.Name)];

    private static string WeightOf(IDataView data) => data.Schema.GetColumnOrNull(Weight)?.Name;
}
