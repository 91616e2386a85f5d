using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

internal sealed class DensityRecipe(Invocation run, DataFile file, FileColumn[] features) : Recipe(run, file, features)
{
    /// <summary>How many drawn rows a page is made from.</summary>
    public const int ReportedRows = 5000;

    /// <summary>With fewer held-out rows, a classifier's figure would be noise.</summary>
    private const int FewestJudgedRows = 30;

    /// <summary>The figures of the first fit, which the page of the saved model shows.</summary>
    private DrawMetrics? _metrics;

    public static string Report(string source, TreeFlowDensityTransformer density, IDataView real, int seed, DrawMetrics? metrics = null) =>
        SampleReport.Render(source, real, density.Sample(ReportedRows, seed), density.Model.Rules, metrics);

    public override Fitted Fit(MLContext ml, IDataView rows)
    {
        var settings = new TreeFlowOptions { ColumnKinds = Flags.Kinds(Features), IgnoredRules = Run.IgnoredRules };
        var density = Run.Train("Fitting", settings, options => ml.Transforms.TreeFlowDensity("LogDensity", FeatureNames, options: options).Fit(rows));
        return new(density, heldOut => Measure(density, rows, heldOut), _ => Report(Source.Path, density, Data, Run.Seed, _metrics));
    }

    private Measure[] Measure(TreeFlowDensityTransformer density, IDataView training, IDataView heldOut)
    {
        float[] logs = [.. density.Transform(heldOut).GetColumn<float>("LogDensity").Order()];
        Measure[] measures =
        [
            new("LogLikelihood", logs.Average(log => (double)log), "Mean log-density. Higher is better, on the same columns."),
            new("MedianLogDensity", logs[logs.Length / 2], "That of a typical row."),
        ];
        if (logs.Length < FewestJudgedRows)
        {
            Run.Notice("There are too few held-out rows to tell how well drawn rows pass for real ones.");
            return measures;
        }

        _metrics = density.EvaluateDraws(training, heldOut, Run.Seed);
        return
        [
            .. measures,
            new("DetectionAuc", _metrics.DetectionAuc, "How well a classifier tells drawn rows from real ones. 0.5 is not at all."),
            new("DistanceRatio", _metrics.DistanceRatio, "Drawn rows' distance to training rows, over real rows'. Well under 1 is copying."),
        ];
    }
}
