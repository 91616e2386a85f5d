namespace MLNet.TreeFlow;

/// <summary>A fitted tree-CDF flow: the joint distribution of a table's rows. It is immutable and safe to share between threads.</summary>
/// <remarks>
/// A row holds the input columns' slots in order. A Boolean, key or text is its index in
/// <see cref="ColumnDescription.Categories"/>, and a missing value is NaN.
/// </remarks>
public sealed class TreeFlowModel
{
    private const int MostDrawsPerRow = 100;

    private readonly TableEncoding _encoding;
    private readonly double _logTotal;

    internal TreeFlowModel(TableEncoding encoding, Flow flow, double logTotal, double[] importance) =>
        (_encoding, Flow, _logTotal, FeatureImportance) = (encoding, flow, logTotal, importance.AsReadOnly());

    /// <summary>The number of values in a row.</summary>
    public int SlotCount => _encoding.SlotCount;

    /// <summary>The modelled columns, with the kind that each was given.</summary>
    public IReadOnlyList<ColumnDescription> Columns => _encoding.Columns;

    /// <summary>
    /// For each of <see cref="Columns"/>, its share of the structure that the model found: how far the column is from
    /// uniform, and how much it depends on the others. The shares sum to 1.
    /// </summary>
    public IReadOnlyList<double> FeatureImportance { get; }

    internal Flow Flow { get; }

    internal TableEncoding Encoding => _encoding;

    /// <summary>The natural log of a row's density, in the data's own units. A discrete or missing value contributes a log probability.</summary>
    /// <param name="row">The <see cref="SlotCount"/> values of a row.</param>
    /// <returns>A finite number.</returns>
    public double LogDensity(ReadOnlySpan<double> row) => ScoreOne(row, []);

    /// <inheritdoc cref="LogDensity(ReadOnlySpan{double})"/>
    public double LogDensity(ReadOnlySpan<float> row)
    {
        using var wide = new WideRow(row);
        return LogDensity(wide.Values);
    }

    /// <summary>Maps a row to its residuals, which are independent and uniform from 0 to 1 for continuous rows that the model fits.</summary>
    /// <param name="row">The <see cref="SlotCount"/> values of a row.</param>
    /// <param name="destination">Receives one value for each of <see cref="Columns"/>.</param>
    public void ToUniform(ReadOnlySpan<double> row, Span<double> destination)
    {
        Check.Length(destination.Length, Columns.Count, nameof(destination));
        ScoreOne(row, destination);
    }

    /// <summary>The inverse of <see cref="ToUniform"/>. It ignores the bounds that apply to drawn rows.</summary>
    /// <param name="uniform">One value from 0 to 1 for each of <see cref="Columns"/>.</param>
    /// <param name="destination">Receives the <see cref="SlotCount"/> values of a row.</param>
    public void FromUniform(ReadOnlySpan<double> uniform, Span<double> destination)
    {
        Check.Length(uniform.Length, Columns.Count, nameof(uniform));
        Check.Length(destination.Length, SlotCount, nameof(destination));
        foreach (double value in uniform)
            Check.That(value is >= 0 and <= 1, value, nameof(uniform), "values from 0 to 1");
        using var block = new RowBlock(Columns.Count, 1);
        uniform.CopyTo(block.Values);
        Flow.Inverse(block);
        _encoding.Decode(block, 0, destination);
    }

    /// <summary>Scores rows laid end to end. <paramref name="residuals"/> is laid out the same way, or is empty.</summary>
    internal void Score(ReadOnlySpan<double> rows, Span<double> logDensities, Span<double> residuals)
    {
        int columns = _encoding.Coders.Length;
        for (int first = 0; first < logDensities.Length; first += RowBlock.MostRows)
        {
            using var block = new RowBlock(columns, Math.Min(RowBlock.MostRows, logDensities.Length - first));
            Span<double> logs = logDensities.Slice(first, block.Rows);
            _encoding.Encode(rows[(first * SlotCount)..], block, logs);
            Flow.Forward(block, logs);
            for (int i = 0; i < block.Rows; i++)
            {
                logs[i] -= _logTotal;
                for (int j = 0; j < columns && !residuals.IsEmpty; j++)
                    residuals[((first + i) * columns) + j] = Math.Clamp(block.Values[(j * block.Rows) + i], 0, 1);
            }
        }
    }

    /// <summary>Draws rows laid end to end. A row depends only on the seed and its number.</summary>
    internal void Sample(long seed, long firstRow, Span<double> rows)
    {
        var rng = new Rng(seed);
        int count = rows.Length / SlotCount;
        Span<int> pending = stackalloc int[Math.Min(count, RowBlock.MostRows)];
        for (int first = 0; first < count; first += pending.Length)
        {
            int left = Math.Min(pending.Length, count - first);
            for (int i = 0; i < left; i++)
                pending[i] = first + i;
            for (int attempt = 0; attempt < MostDrawsPerRow && left > 0; attempt++)
                left = Draw(rng.Fork(attempt), firstRow, pending[..left], rows);
        }
    }

    internal void Write(ModelWriter writer)
    {
        _encoding.Write(writer);
        Flow.Write(writer);
        writer.Write(_logTotal);
        writer.WriteList(FeatureImportance, writer.Write);
    }

    internal static TreeFlowModel Read(ModelReader reader)
    {
        var encoding = TableEncoding.Read(reader);
        var model = new TreeFlowModel(encoding, Flow.Read(reader, encoding.Coders), reader.ReadDouble(-1e3, 1e3), reader.ReadDoubles(0, 1));
        ModelReader.Require(model.FeatureImportance.Count == model.Columns.Count, "its importances do not match its columns");
        return model;
    }

    private double ScoreOne(ReadOnlySpan<double> row, Span<double> residuals)
    {
        Check.Length(row.Length, SlotCount, nameof(row));
        double logDensity = 0;
        Score(row, new(ref logDensity), residuals);
        return logDensity;
    }

    /// <summary>Draws the pending rows, and returns how many are still pending because they fell outside the options' bounds.</summary>
    private int Draw(Rng rng, long firstRow, Span<int> pending, Span<double> rows)
    {
        using var block = new RowBlock(Columns.Count, pending.Length);
        Span<double> values = block.Values;
        for (int i = 0; i < pending.Length; i++)
        {
            Rng draws = rng.Fork(firstRow + pending[i]);
            for (int at = i; at < values.Length; at += pending.Length)
                values[at] = draws.NextDouble();
        }

        Flow.Inverse(block);
        int left = 0;
        for (int i = 0; i < pending.Length; i++)
        {
            if (!_encoding.DecodeDraw(block, i, rows.Slice(pending[i] * SlotCount, SlotCount), rng.Fork(~(firstRow + pending[i]))))
                pending[left++] = pending[i];
        }

        return left;
    }
}
