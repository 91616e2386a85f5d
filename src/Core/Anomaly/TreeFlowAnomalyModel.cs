namespace MLNet.TreeFlow;

/// <summary>A fitted anomaly detector: several smoothed tree flows and their calibration. It is immutable and safe to share between threads.</summary>
/// <remarks>
/// A row holds the input columns' slots in order. A Boolean, key or text is its index in
/// <see cref="ColumnDescription.Categories"/>, and a missing value is NaN.
/// </remarks>
public sealed class TreeFlowAnomalyModel
{
    private readonly SteadyView _view;
    private readonly TableEncoding _encoding;
    private readonly Ensemble _ensemble;
    private readonly Margin?[] _margins;
    private readonly double _typicalSurprise;
    private readonly Calibration _calibration;
    private readonly Explainer _explainer;

    internal TreeFlowAnomalyModel(SteadyView view, TableEncoding encoding, Ensemble ensemble, Margin?[] margins, double typicalSurprise, Calibration calibration)
    {
        (_view, _encoding, _ensemble, _margins, _typicalSurprise, _calibration) = (view, encoding, ensemble, margins, typicalSurprise, calibration);
        _explainer = new(encoding, ensemble, margins);
        Columns = view.Columns(encoding.Columns);
    }

    /// <summary>The number of values in a row.</summary>
    public int SlotCount => _view.Expansion.InputCount;

    /// <summary>The modelled columns, with the kind that each was given.</summary>
    public IReadOnlyList<ColumnDescription> Columns { get; }

    internal TableEncoding Encoding => _encoding;

    /// <summary>The number of training rows that <see cref="PValue"/> compares a score with.</summary>
    public int CalibrationRowCount => _calibration.RowCount;

    /// <summary>The least p-value that the calibration rows can give. At a lower false-alarm rate, no row is flagged.</summary>
    public double SmallestFalseAlarmRate => _calibration.SmallestPValue;

    /// <summary>How anomalous a row is: about the natural log of how many times less likely it is than a typical training row.</summary>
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

    /// <summary>The share of ordinary rows that score at least this high, judged from training rows under flows that did not see them.</summary>
    /// <param name="score">A result of <see cref="Score(ReadOnlySpan{double})"/>.</param>
    /// <returns>A value from <see cref="SmallestFalseAlarmRate"/> to 1.</returns>
    public double PValue(double score)
    {
        Check.That(!double.IsNaN(score), score, nameof(score), "a result of Score");
        return _calibration.PValue(score);
    }

    /// <summary>
    /// Says why a row is odd: for each slot, about how far the score would fall if that value were an ordinary one.
    /// Contributions are never negative, and do not sum to the score. A one-hot block's goes to its hot slot.
    /// </summary>
    /// <param name="row">The <see cref="SlotCount"/> values of a row.</param>
    /// <param name="destination">Receives <see cref="SlotCount"/> contributions.</param>
    public void GetContributions(ReadOnlySpan<double> row, Span<double> destination)
    {
        Check.Length(row.Length, SlotCount, nameof(row));
        Check.Length(destination.Length, SlotCount, nameof(destination));
        RowExpansion expansion = _view.Expansion;
        using var expanded = new Scratch<double>(expansion.Count);
        using var parts = new Scratch<double>(expansion.Count);
        expansion.Expand(row, expanded.Span);
        _explainer.Explain(expanded.Span, parts.Span);
        destination.Clear();
        for (int slot = 0; slot < expansion.Count; slot++)
            destination[expansion.SourceOf(slot)] += parts.Span[slot];
    }

    /// <summary>Scores rows laid end to end.</summary>
    internal void Score(ReadOnlySpan<double> rows, Span<double> scores)
    {
        for (int first = 0; first < scores.Length; first += RowBlock.MostRows)
        {
            using var block = new RowBlock(_encoding.Coders.Length, Math.Min(RowBlock.MostRows, scores.Length - first));
            Span<double> part = scores.Slice(first, block.Rows);
            using var expanded = new Scratch<double>(block.Rows * _encoding.SlotCount);
            _view.Expansion.Expand(rows[(first * SlotCount)..], expanded.Span);
            _encoding.Encode(expanded.Span, block, part, inStandardUnits: true);
            _ensemble.Surprise(block, part);
            foreach (ref double score in part)
                score -= _typicalSurprise;
        }
    }

    internal void Write(ModelWriter writer)
    {
        _encoding.Write(writer);
        _view.Write(writer);
        _ensemble.Write(writer);
        foreach (Margin? margin in _margins)
            margin?.Write(writer);
        writer.Write(_typicalSurprise);
        _calibration.Write(writer);
    }

    internal static TreeFlowAnomalyModel Read(ModelReader reader)
    {
        var encoding = TableEncoding.Read(reader);
        return new(
            SteadyView.Read(reader, encoding.SlotCount),
            encoding,
            Ensemble.Read(reader, encoding.Coders),
            [.. encoding.Coders.Select(coder => coder.HasBody ? Margin.Read(reader) : null)],
            reader.ReadDouble(-1e9, 1e9),
            Calibration.Read(reader));
    }
}
