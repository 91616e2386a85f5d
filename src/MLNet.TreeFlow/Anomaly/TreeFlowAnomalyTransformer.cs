using Microsoft.ML;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>A fitted anomaly detector: it scores, flags and explains rows.</summary>
/// <inheritdoc cref="TreeFlowAnomalyTrainer" path="/remarks"/>
public sealed class TreeFlowAnomalyTransformer : TreeFlowTransformer, IPredictionTransformer<TreeFlowAnomalyModel>
{
    private readonly Host _host;

    private TreeFlowAnomalyTransformer(Host host, InputSet input, TreeFlowAnomalyModel model, double falseAlarmRate)
        : base(CreatePlan(input, model, falseAlarmRate)) => (_host, Model, FalseAlarmRate) = (host, model, falseAlarmRate);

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
        return Create(_host, Plan.Features, Model, falseAlarmRate);
    }

    /// <summary>Makes a transformer, with a warning if the model cannot support the rate.</summary>
    internal static TreeFlowAnomalyTransformer Create(Host host, InputSet input, TreeFlowAnomalyModel model, double falseAlarmRate)
    {
        if (falseAlarmRate < model.SmallestFalseAlarmRate)
            host.Warn(Invariant($"falseAlarmRate is {falseAlarmRate}, but {model.CalibrationRowCount:N0} held-out rows support no rate below {model.SmallestFalseAlarmRate:G3}, so no row will be flagged. Train on more rows, or raise the rate."));
        return new(host, input, model, falseAlarmRate);
    }

    internal static TreeFlowAnomalyTransformer Read(ModelReader reader, Host host)
    {
        var input = InputSet.Read(reader);
        double falseAlarmRate = reader.ReadDouble(double.Epsilon, Math.BitDecrement(1));
        var model = TreeFlowAnomalyModel.Read(reader);
        input.RequireSlotCount(model.SlotCount);
        return new(host, input, model, falseAlarmRate);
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
