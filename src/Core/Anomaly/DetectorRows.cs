namespace MLNet.TreeFlow;

/// <summary>The training rows that the detector's checks learn from and are calibrated on, in random order and in two halves.</summary>
internal sealed class DetectorRows
{
    /// <summary>Enough to support a false-alarm rate of 1 in 20,000. More would slow the fit and hardly sharpen a check.</summary>
    public const int MostRows = 20_000;

    private readonly double[][] _columns;

    public DetectorRows(RuleTable table, ColumnCoder[] coders, float[]? weights, TrainingContext context)
    {
        Count = table.RowCount;
        Coders = coders;
        _columns = context.Map(coders.Length, column => table[column]);
        Weights = weights?[..Count] ?? [.. Enumerable.Repeat(1f, Count)];
        Sample = RowWeights.Thin(weights is null ? null : Array.ConvertAll(Weights, weight => (double)weight), Count, context.Draws(SeedStream.DetectorRows));
    }

    public int Count { get; }

    public int ColumnCount => _columns.Length;

    public ColumnCoder[] Coders { get; }

    public float[] Weights { get; }

    /// <summary>The rows that make a plain sample, for the checks that take no weights. Without weights, all rows.</summary>
    public int[] Sample { get; }

    public double[] this[int column] => _columns[column];

    public int HalfOf(int row) => row < Count / 2 ? 0 : 1;

    public RowWindow WindowOf(int half) => half == 0 ? new(0, Count / 2) : new(Count / 2, Count - (Count / 2));

    public int[] SampleOf(int half) => Array.FindAll(Sample, row => HalfOf(row) == half);

    public void Read(int row, Span<double> values)
    {
        for (int column = 0; column < _columns.Length; column++)
            values[column] = _columns[column][row];
    }
}
