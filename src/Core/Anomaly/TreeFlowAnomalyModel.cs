using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// A fitted anomaly detector: the table's rules, checks on each row and cell, and their calibration.
/// It is immutable and safe to share between threads.
/// </summary>
/// <remarks>
/// A row holds the input columns' slots in order. A Boolean, key or text is its index in
/// <see cref="ColumnDescription.Categories"/>, and a missing value is NaN.
/// </remarks>
public sealed class TreeFlowAnomalyModel
{
    private readonly IDetector _detector;
    private readonly Calibration _calibration;

    internal TreeFlowAnomalyModel(IDetector detector, Calibration calibration)
    {
        _detector = detector;
        _calibration = calibration;
    }

    /// <summary>The number of values in a row.</summary>
    public int SlotCount => _detector.SlotCount;

    /// <summary>The modelled columns, with the kind that each was given.</summary>
    public IReadOnlyList<ColumnDescription> Columns => _detector.Columns;

    /// <summary>The rules that the training rows keep. A row that breaks one scores above every training row that keeps them all.</summary>
    public IReadOnlyList<TableRule> Rules => _detector.Rules;

    internal IDetector Parts => _detector;

    /// <summary>The number of training rows that <see cref="PValue"/> compares a score with.</summary>
    public int CalibrationRowCount => _calibration.RowCount;

    /// <summary>The least p-value that the calibration rows can give. At a lower false-alarm rate, no row is flagged.</summary>
    public double SmallestFalseAlarmRate => _calibration.SmallestPValue;

    /// <summary>
    /// How odd a row is. At a score of s, about e^−s / 2 of ordinary rows are as odd, so each 2.3 more is ten times rarer. Past the
    /// oddest training rows, and for a broken rule, it only ranks. A model saved in format version 1 gives a log-likelihood ratio.
    /// </summary>
    /// <param name="row">The <see cref="SlotCount"/> values of a row.</param>
    /// <returns>A finite number, near 0 for a typical row and higher for an odder one.</returns>
    public double Score(ReadOnlySpan<double> row)
    {
        Check.Length(row.Length, SlotCount, nameof(row));
        double score = 0;
        Score(row, new(ref score));
        return score;
    }

    /// <inheritdoc cref="Score(ReadOnlySpan{double})"/>
    public double Score(ReadOnlySpan<float> row)
    {
        using var wide = new WideRow(row);
        return Score(wide.Values);
    }

    /// <summary>The share of ordinary rows that score at least this high, judged from training rows under checks that did not see them.</summary>
    /// <param name="score">A result of <see cref="Score(ReadOnlySpan{double})"/>.</param>
    /// <returns>A value from <see cref="SmallestFalseAlarmRate"/> to 1.</returns>
    public double PValue(double score)
    {
        Check.That(!double.IsNaN(score), score, nameof(score), "a result of Score");
        return _calibration.PValue(score);
    }

    /// <summary>
    /// Says why a row is odd: for each slot, how rare its value is, and how much more ordinary the row is once it is put right.
    /// Contributions are never negative, and do not sum to the score. A one-hot block's goes to its hot slot.
    /// </summary>
    /// <param name="row">The <see cref="SlotCount"/> values of a row.</param>
    /// <param name="destination">Receives <see cref="SlotCount"/> contributions.</param>
    public void GetContributions(ReadOnlySpan<double> row, Span<double> destination)
    {
        Check.Length(row.Length, SlotCount, nameof(row));
        Check.Length(destination.Length, SlotCount, nameof(destination));
        using var contributions = new Scratch<double>(Columns.Count);
        _detector.Blame(row, contributions.Span);
        destination.Clear();
        for (int j = 0; j < Columns.Count; j++)
        {
            ColumnDescription column = Columns[j];
            Span<double> slots = destination.Slice(column.FirstSlot, column.SlotCount);
            if (slots.Length > 1 && column.ValueIn(row) is >= 0 and var hot && hot < slots.Length)
                slots[(int)hot] = contributions.Span[j];
            else
                slots.Fill(contributions.Span[j] / slots.Length);
        }
    }

    /// <inheritdoc cref="GetContributions(ReadOnlySpan{double}, Span{double})"/>
    [OverloadResolutionPriority(WideRow.Priority)]
    public void GetContributions(ReadOnlySpan<float> row, Span<double> destination)
    {
        using var wide = new WideRow(row);
        GetContributions(wide.Values, destination);
    }

    /// <summary>The odd cells of a row, largest contribution first. There is always one.</summary>
    /// <param name="row">The row's slots.</param>
    /// <param name="textOf">Gives the text of a slot whose category has no code, or null if it is not known.</param>
    internal AnomalyFinding[] Explain(ReadOnlySpan<double> row, Func<int, string?> textOf)
    {
        // After the first, a cell is named only if it is odd by itself, about 1 in 20, and not dwarfed by the first.
        const int MostFindings = 5;
        const double LeastContribution = 3;
        const double LeastShare = 0.25;

        var contributions = new double[Columns.Count];
        _detector.Blame(row, contributions);
        double least = Math.Max(LeastContribution, LeastShare * contributions.Max());
        IEnumerable<int> ranked = Enumerable.Range(0, Columns.Count).OrderByDescending(column => contributions[column]).Take(MostFindings);
        return _detector.Describe(row, [.. ranked.Where((column, rank) => rank == 0 || contributions[column] >= least)], textOf);
    }

    /// <summary>Scores rows laid end to end.</summary>
    internal void Score(ReadOnlySpan<double> rows, Span<double> scores)
    {
        for (int first = 0; first < scores.Length; first += RowBlock.MostRows)
        {
            int count = Math.Min(RowBlock.MostRows, scores.Length - first);
            _detector.Score(rows.Slice(first * SlotCount, count * SlotCount), scores.Slice(first, count));
        }
    }

    internal void Write(ModelWriter writer)
    {
        writer.Write(_detector is Version1Detector);
        _detector.Write(writer);
        _calibration.Write(writer);
    }

    internal static TreeFlowAnomalyModel Read(ModelReader reader)
    {
        bool isVersion1 = reader.Version == 1 || reader.ReadBoolean();
        return new(isVersion1 ? Version1Detector.Read(reader) : Detector.Read(reader), Calibration.Read(reader));
    }
}
