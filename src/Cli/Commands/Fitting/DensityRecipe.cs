using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

internal sealed class DensityRecipe(Invocation run, DataFile file, FileColumn[] features) : Recipe(run, file, features)
{
    /// <summary>How many drawn rows a page is made from.</summary>
    public const int ReportedRows = 5000;

    public static string Report(string source, TreeFlowDensityTransformer density, IDataView real, int seed) =>
        SampleReport.Render(source, real, density.Sample(ReportedRows, seed));

    public override Fitted Fit(MLContext ml, IDataView rows)
    {
        var density = Run.Train("Fitting", new TreeFlowOptions { ColumnKinds = Flags.Kinds(Features) }, options =>
            ml.Transforms.TreeFlowDensity("LogDensity", FeatureNames, options: options).Fit(rows));
        return new(density, heldOut =>
        {
            float[] logs = [.. density.Transform(heldOut).GetColumn<float>("LogDensity").Order()];
            return
            [
                new("LogLikelihood", logs.Average(log => (double)log), "Mean log-density. Higher is better, on the same columns."),
                new("MedianLogDensity", logs[logs.Length / 2], "That of a typical row."),
            ];
        }, _ => Report(Source.Path, density, Data, Run.Seed));
    }
}
