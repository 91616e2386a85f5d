using Microsoft.ML;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>A fitted anomaly detector: it scores, flags and explains rows.</summary>
/// <inheritdoc cref="TreeFlowAnomalyTrainer" path="/remarks"/>
public sealed class TreeFlowAnomalyTransformer : TreeFlowTransformer, IPredictionTransformer<TreeFlowAnomalyModel>
{
    internal TreeFlowAnomalyTransformer(InputSet input, TreeFlowAnomalyModel model, double falseAlarmRate, FitRecord record)
        : base(CreatePlan(input, model, falseAlarmRate), record) => (Model, FalseAlarmRate) = (model, falseAlarmRate);

    /// <summary>The detector itself, which works on spans of numbers and describes the columns as it found them.</summary>
    public TreeFlowAnomalyModel Model { get; }

    /// <summary>The share of ordinary rows that <c>PredictedLabel</c> flags.</summary>
    public double FalseAlarmRate { get; }

    /// <summary>The same detector with another false-alarm rate. Nothing is refitted, and only <c>PredictedLabel</c> changes.</summary>
    /// <param name="falseAlarmRate">
    /// The share of ordinary rows to flag. A rate below <see cref="TreeFlowAnomalyModel.SmallestFalseAlarmRate"/> logs a warning.
    /// </param>
    /// <exception cref="ArgumentOutOfRangeException">The rate is not above 0 and below 1.</exception>
    public TreeFlowAnomalyTransformer WithFalseAlarmRate(double falseAlarmRate)
    {
        Check.Fraction(falseAlarmRate, nameof(falseAlarmRate));
        List<string> warnings = [.. Warnings.Where(warning => warning != RateWarning(Model, FalseAlarmRate))];
        if (RateWarning(Model, falseAlarmRate) is { } unreachable)
        {
            Record.Host.Warn(unreachable);
            warnings.Add(unreachable);
        }
        return new(Plan.Features, Model, falseAlarmRate, Record with { Warnings = [.. warnings] });
    }

    /// <summary>What to say of a rate that the model cannot support; null if it can.</summary>
    internal static string? RateWarning(TreeFlowAnomalyModel model, double falseAlarmRate) => falseAlarmRate >= model.SmallestFalseAlarmRate ? null
        : Invariant($"falseAlarmRate is {falseAlarmRate}, but {model.CalibrationRowCount:N0} held-out rows support no rate below {model.SmallestFalseAlarmRate:G3}, ")
            + "so no row will be flagged. Train on more rows, or raise the rate.";

    internal static TreeFlowAnomalyTransformer Read(ModelReader reader, FitRecord record)
    {
        var input = InputSet.Read(reader);
        double falseAlarmRate = reader.ReadDouble(double.Epsilon, Math.BitDecrement(1));
        var model = TreeFlowAnomalyModel.Read(reader);
        input.RequireSlotCount(model.SlotCount);
        return new(input, model, falseAlarmRate, record.OrFrom(input, model.Encoding.NeverMissing));
    }

    internal override void Write(ModelWriter writer)
    {
        Plan.Features.Write(writer);
        writer.Write(FalseAlarmRate);
        Model.Write(writer);
    }

    private static ScoringPlan CreatePlan(InputSet input, TreeFlowAnomalyModel model, double falseAlarmRate)
    {
        var score = new Calculation(1, (rows, results) => model.Score(rows.Features, results));
        Calculation pValue = score.Then(model.PValue);
        var contributions = new Calculation(input.SlotCount, (rows, results) => model.GetContributions(rows.Features, results)) { RowByRow = true };
        return new(input,
        [
            OutputColumn.Number(ColumnNames.Score, score),

            // Compared as floats, so that the flag always agrees with the PValue column.
            OutputColumn.Flag(ColumnNames.PredictedLabel, pValue, p => (float)p <= (float)falseAlarmRate),
            OutputColumn.Number(ColumnNames.PValue, pValue),
            OutputColumn.Vector(ColumnNames.FeatureContributions, contributions, input.Slots().Select(slot => slot.Name)),
        ]);
    }
}
