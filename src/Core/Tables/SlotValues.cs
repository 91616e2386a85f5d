namespace MLNet.TreeFlow;

/// <summary>
/// One slot's values in row order. Zeros are left out while most values are zero, and values are held as floats until
/// one needs a double, so memory follows what the data holds and not how the input happened to store it.
/// </summary>
internal sealed class SlotValues
{
    private const int Chunk = 1 << 14;

    // Full chunks are never copied again, so growing leaves no large garbage behind.
    private readonly List<(int[] Rows, float[]? Singles, double[]? Doubles)> _chunks = [];
    private int[] _rows = [];
    private double[] _values = [];
    private int _pending;

    /// <summary>The number of values that are not zero. NaN counts.</summary>
    public int NonZeroCount { get; private set; }

    /// <summary>Records a non-zero value. Rows must come in increasing order; rows left out are zero.</summary>
    public void Add(int row, double value)
    {
        if (_pending == _rows.Length)
            MakeRoom();
        _rows[_pending] = row;
        _values[_pending++] = value;
        NonZeroCount++;
    }

    /// <summary>Writes every row's value, zeros included.</summary>
    public void CopyTo(Span<double> destination)
    {
        destination.Clear();
        foreach (var (rows, singles, doubles) in _chunks)
        {
            for (int i = 0; i < Chunk; i++)
                destination[RowAt(rows, i)] = singles is null ? doubles![i] : singles[i];
        }

        for (int i = 0; i < _pending; i++)
            destination[_rows[i]] = _values[i];
    }

    /// <summary>Writes the <see cref="NonZeroCount"/> values that are not zero, and their rows.</summary>
    public void CopyNonZerosTo(Span<int> rowsOut, Span<double> valuesOut)
    {
        int next = 0;
        foreach (var (rows, singles, doubles) in _chunks)
        {
            for (int i = 0; i < Chunk; i++, next++)
                (rowsOut[next], valuesOut[next]) = (RowAt(rows, i), singles is null ? doubles![i] : singles[i]);
        }

        _rows.AsSpan(0, _pending).CopyTo(rowsOut[next..]);
        _values.AsSpan(0, _pending).CopyTo(valuesOut[next..]);
    }

    // A chunk of consecutive rows keeps only its first row's number.
    private static int RowAt(int[] rows, int i) => rows.Length == 1 ? rows[0] + i : rows[i];

    private void MakeRoom()
    {
        if (_pending < Chunk)
        {
            int capacity = Math.Max(4, _pending * 4);
            Array.Resize(ref _rows, capacity);
            Array.Resize(ref _values, capacity);
            return;
        }

        int[] rows = _rows[^1] - _rows[0] == Chunk - 1 ? [_rows[0]] : [.. _rows];
        var singles = new float[Chunk];
        bool exact = true;
        for (int i = 0; i < Chunk; i++)
            exact &= (singles[i] = (float)_values[i]) == _values[i] || double.IsNaN(_values[i]);
        _chunks.Add(exact ? (rows, singles, null) : (rows, null, [.. _values]));
        _pending = 0;
    }
}
