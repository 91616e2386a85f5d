using Microsoft.ML;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>A fitted anomaly detector: it scores, flags and explains rows.</summary>
/// <inheritdoc cref="TreeFlowAnomalyTrainer" path="/remarks"/>
public sealed class TreeFlowAnomalyTransformer : TreeFlowTransformer, IPredictionTransformer<TreeFlowAnomalyModel>
{
    /// <summary>The oddest share of ordinary rows that get a reason even when the false-alarm rate is too low to flag them.</summary>
    private const double ExplainedShare = 0.05;

    internal TreeFlowAnomalyTransformer(InputSet input, TreeFlowAnomalyModel model, double falseAlarmRate, FitRecord record)
        : base(CreatePlan(input, model, falseAlarmRate), record)
    {
        Model = model;
        FalseAlarmRate = falseAlarmRate;
    }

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

    /// <summary>Says which cells of each row are odd, and what was expected there.</summary>
    /// <param name="rows">The rows, with the columns that the detector was fitted to.</param>
    /// <returns>
    /// For each row in turn, up to five findings, largest first. A flagged row has at least one, as has any other among the oddest
    /// 5% of ordinary rows. The rest have none.
    /// </returns>
    /// <exception cref="ArgumentException">A column used in training is missing, or has another type or length.</exception>
    /// <example><code>
    /// foreach (AnomalyFinding finding in detector.Explain(rows).SelectMany(findings => findings))
    ///     Console.WriteLine(finding);   // tip is 44.00; 0.00 to 6.50 is usual for this fare and payment
    /// </code></example>
    public IReadOnlyList<IReadOnlyList<AnomalyFinding>> Explain(IDataView rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        using DataViewRowCursor cursor = rows.GetRowCursor(Plan.Features.Find(rows.Schema));
        var reader = new RowReader(Plan.Features, cursor);
        Func<int, string?> textOf = Plan.Features.TextReader(cursor);
        var row = new double[Model.SlotCount];

        // Where few rows support the p-values, none is small, and the oddest rows are still worth a reason.
        double share = Math.Max(Math.Max(FalseAlarmRate, ExplainedShare), Model.SmallestFalseAlarmRate * 2);
        List<IReadOnlyList<AnomalyFinding>> findings = [];
        while (cursor.MoveNext())
        {
            reader.ReadDense(row);
            bool isOdd = (float)Model.PValue(Model.Score(row)) <= (float)share;
            findings.Add(isOdd ? Model.Explain(row, textOf) : []);
        }

        return findings.AsReadOnly();
    }

    /// <summary>What to say of a rate that the model cannot support; null if it can.</summary>
    internal static string? RateWarning(TreeFlowAnomalyModel model, double falseAlarmRate)
    {
        if (falseAlarmRate >= model.SmallestFalseAlarmRate)
            return null;
        return Invariant($"falseAlarmRate is {falseAlarmRate}, but {model.CalibrationRowCount:N0} held-out rows ")
            + Invariant($"support no rate below {model.SmallestFalseAlarmRate:G3}, so no row will be flagged. Train on more rows, or raise the rate.");
    }

    internal static TreeFlowAnomalyTransformer Read(ModelReader reader, FitRecord record)
    {
        var input = InputSet.Read(reader);
        double falseAlarmRate = reader.ReadDouble(double.Epsilon, Math.BitDecrement(1));
        var model = TreeFlowAnomalyModel.Read(reader);
        input.RequireSlotCount(model.SlotCount);
        return new(input, model, falseAlarmRate, record.OrFrom(input, model.Parts.Encoding.NeverMissing));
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
        OutputColumn[] outputs =
        [
            OutputColumn.Number(ColumnNames.Score, score),

            // Compared as floats, so that the flag always agrees with the PValue column.
            OutputColumn.Flag(ColumnNames.PredictedLabel, pValue, p => (float)p <= (float)falseAlarmRate),
            OutputColumn.Number(ColumnNames.PValue, pValue),
            OutputColumn.Vector(ColumnNames.FeatureContributions, contributions, input.SlotNames()),
        ];
        return new(input, outputs) { Scores = ScoreAnnotations.Anomaly };
    }
}
