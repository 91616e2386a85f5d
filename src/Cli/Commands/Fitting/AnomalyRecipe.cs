using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

internal sealed class AnomalyRecipe(Invocation run, DataFile file, FileColumn[] features, double? falseAlarmRate) : Recipe(run, file, features)
{
    /// <summary>How many of the oddest rows a page explains.</summary>
    public const int ReportedRows = 20;

    /// <summary>The default that the commands' help states.</summary>
    private const double UsualFalseAlarmRate = 0.01;

    /// <summary>Fits a detector to the features.</summary>
    public static TreeFlowAnomalyTransformer Fit(Invocation run, MLContext ml, IDataView rows, FileColumn[] features, double? falseAlarmRate)
    {
        string[] names = [.. features.Select(column => column.Name)];
        var settings = new TreeFlowAnomalyOptions { ColumnKinds = Flags.Kinds(features), IgnoredRules = run.IgnoredRules };
        return run.Train("Fitting", settings, options =>
            ml.AnomalyDetection.Trainers.TreeFlow(names, falseAlarmRate: falseAlarmRate ?? UsualFalseAlarmRate, options: options).Fit(rows));
    }

    public override Fitted Fit(MLContext ml, IDataView rows)
    {
        TreeFlowAnomalyTransformer detector = Fit(Run, ml, rows, Features, falseAlarmRate);
        return new(
            detector,
            heldOut => Quality(detector, heldOut),
            _ => AnomalyReport.Render(Source.Path, detector, Data, ReportedRows, Source.Lines(), isTrainingData: true));
    }

    private static Measure[] Quality(TreeFlowAnomalyTransformer detector, IDataView heldOut)
    {
        double flaggedShare = detector.Transform(heldOut).GetColumn<bool>("PredictedLabel").Average(flagged => flagged ? 1.0 : 0);
        return
        [
            new("FlaggedShare", flaggedShare, "Held-out rows that were flagged."),
            new("FalseAlarmRate", detector.FalseAlarmRate, "What that share should be near."),
        ];
    }
}
