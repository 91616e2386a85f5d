using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The mean test log-likelihood of one conditional flow, and the seconds it took to fit.</summary>
internal readonly record struct ConditionalFit(double LogLikelihood, double Seconds)
{
    /// <summary>The default options, but for a label that is always given a density, as in the published figures.</summary>
    public static ConditionalTreeFlowOptions Options { get; } = new() { DefaultColumnKind = ColumnKind.Continuous };

    public static ConditionalFit Measure((double[][] Train, double[][] Test) split, int labels, ConditionalTreeFlowOptions options, int seed)
    {
        var ml = new MLContext(seed);
        var (train, test) = (ml.LoadLabelled(split.Train, labels), ml.LoadLabelled(split.Test, labels));
        var estimator = ml.Transforms.TreeFlowConditionalDensity(options: options);
        var (flow, seconds) = Report.Time(() => estimator.Fit(train));
        return new ConditionalFit(flow.Transform(test).GetColumn<float>("LogDensity").Average(value => (double)value), seconds);
    }

    /// <summary>Keeps first-call compilation out of the first set's times.</summary>
    public static void WarmUp(int labels)
    {
        var rows = BivariateScenario.ByName["squares"].Sample(300, new Random(0));
        Measure((rows, rows), labels, Options, 0);
    }

    /// <summary>The log-likelihood and the seconds, each averaged over several fits.</summary>
    public static string[] Cells(ConditionalFit[] fits) =>
        [Report.Mean(Array.ConvertAll(fits, fit => fit.LogLikelihood)), $"{fits.Average(fit => fit.Seconds):F2}"];
}
