using System.Buffers;

namespace MLNet.TreeFlow;

/// <summary>A column's different values in increasing order, NaN first, with the rows that hold each.</summary>
internal sealed class DistinctValues : IDisposable
{
    private readonly double[] _values;
    private readonly int[] _rows;
    private readonly int[] _starts;

    /// <summary>Reads and sorts a column in pooled memory, since a large table's columns would otherwise leave much garbage.</summary>
    public DistinctValues(int rowCount, Action<Span<double>> read)
    {
        RowCount = rowCount;
        _values = ArrayPool<double>.Shared.Rent(RowCount);
        _rows = ArrayPool<int>.Shared.Rent(RowCount);
        _starts = ArrayPool<int>.Shared.Rent(RowCount + 1);
        double[] values = _values;
        read(values.AsSpan(0, RowCount));
        for (int row = 0; row < RowCount; row++)
            _rows[row] = row;
        KeySort.Sort(values.AsSpan(0, RowCount), _rows.AsSpan(0, RowCount));
        for (int i = 0; i < RowCount; i++)
        {
            if (i > 0 && values[i].Equals(values[Count - 1]))
                continue;
            values[Count] = values[i];
            _starts[Count++] = i;
        }

        _starts[Count] = RowCount;
        FirstFinite = Array.FindIndex(values, 0, Count, double.IsFinite);
        FiniteCount = FirstFinite < 0 ? 0 : Array.FindLastIndex(values, Count - 1, double.IsFinite) + 1 - FirstFinite;
    }

    public int Count { get; }

    public int RowCount { get; }

    public int FirstFinite { get; }

    public int FiniteCount { get; }

    /// <summary>The indices of the values that are neither NaN nor infinite.</summary>
    public IEnumerable<int> Finite => Enumerable.Range(Math.Max(FirstFinite, 0), FiniteCount);

    /// <summary>The values that are neither NaN nor infinite.</summary>
    public ArraySegment<double> FiniteValues => new(_values, Math.Max(FirstFinite, 0), FiniteCount);

    public double this[int index] => _values[index];

    public ReadOnlySpan<int> Rows(int index) => _rows.AsSpan(_starts[index], Repeats(index));

    public int Repeats(int index) => _starts[index + 1] - _starts[index];

    public void Dispose()
    {
        ArrayPool<double>.Shared.Return(_values);
        ArrayPool<int>.Shared.Return(_rows);
        ArrayPool<int>.Shared.Return(_starts);
    }
}
