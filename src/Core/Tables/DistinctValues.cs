namespace MLNet.TreeFlow;

/// <summary>A column's different values in increasing order, NaN first, with the rows that hold each.</summary>
internal sealed class DistinctValues
{
    private readonly double[] _values;
    private readonly int[] _rows;
    private readonly int[] _starts;

    /// <summary>Sorts the values, and takes over their array.</summary>
    public DistinctValues(double[] values)
    {
        _values = values;
        _rows = [.. Enumerable.Range(0, values.Length)];
        KeySort.Sort(values, _rows);
        _starts = new int[values.Length + 1];
        for (int i = 0; i < values.Length; i++)
        {
            if (i > 0 && values[i].Equals(values[Count - 1]))
                continue;
            values[Count] = values[i];
            _starts[Count++] = i;
        }

        _starts[Count] = values.Length;
        FirstFinite = Array.FindIndex(values, 0, Count, double.IsFinite);
        FiniteCount = FirstFinite < 0 ? 0 : Array.FindLastIndex(values, Count - 1, double.IsFinite) + 1 - FirstFinite;
    }

    public int Count { get; }

    public int RowCount => _rows.Length;

    public int FirstFinite { get; }

    public int FiniteCount { get; }

    /// <summary>The indices of the values that are neither NaN nor infinite.</summary>
    public IEnumerable<int> Finite => Enumerable.Range(Math.Max(FirstFinite, 0), FiniteCount);

    public double this[int index] => _values[index];

    public ReadOnlySpan<int> Rows(int index) => _rows.AsSpan(_starts[index], Repeats(index));

    public int Repeats(int index) => _starts[index + 1] - _starts[index];
}
