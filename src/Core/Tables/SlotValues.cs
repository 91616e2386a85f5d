using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>
/// One slot's values in row order. Zeros are left out, and values are held as floats until one needs a double, so memory
/// follows what the data holds and not how the input happened to store it.
/// </summary>
internal sealed class SlotValues
{
    /// <summary>Single values wait in growing arrays until there are this many, and then become a chunk.</summary>
    private const int MostPending = 1 << 14;

    // Chunks are never copied again, so growing leaves no large garbage behind.
    private Chunk? _first;
    private Chunk? _last;
    private int[] _rows = [];
    private double[] _values = [];
    private int _pending;

    /// <summary>The number of values that are not zero. NaN counts.</summary>
    public int NonZeroCount { get; private set; }

    /// <summary>Whether any value is NaN.</summary>
    public bool HasMissing { get; private set; }

    /// <summary>Whether a float holds every value exactly.</summary>
    public bool AreSingles { get; private set; } = true;

    /// <summary>The first value that is not zero, or 0 if there is none.</summary>
    public double First => _first is not null ? _first.Doubles?[0] ?? _first.Singles.Span[0] : _pending > 0 ? _values[0] : 0;

    /// <summary>The values of every row, zeros included.</summary>
    public static SlotValues Of(ReadOnlySpan<double> values)
    {
        var slot = new SlotValues();
        slot.AddRun(0, values.Length, values, stride: 1, store: default);
        return slot;
    }

    /// <summary>Records a non-zero value. Rows must come in increasing order; rows left out are zero.</summary>
    public void Add(int row, double value)
    {
        if (_pending == MostPending)
            SealPending();
        if (_pending == _rows.Length)
        {
            Array.Resize(ref _rows, Math.Max(4, _pending * 4));
            Array.Resize(ref _values, _rows.Length);
        }

        _rows[_pending] = row;
        _values[_pending++] = value;
        NonZeroCount++;
        HasMissing |= double.IsNaN(value);
        AreSingles &= ((double)(float)value).Equals(value);
    }

    /// <summary>Records a run of rows whose values, zeros among them, lie a stride apart. Floats go to <paramref name="store"/> unless it is empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRun(int firstRow, int count, ReadOnlySpan<double> source, int stride, Memory<float> store)
    {
        int[] rows = ArrayPool<int>.Shared.Rent(count);
        double[] values = ArrayPool<double>.Shared.Rent(count);
        int kept = 0;
        for (int i = 0; i < count; i++)
        {
            rows[kept] = firstRow + i;
            double value = source[i * stride];
            values[kept] = value;
            kept += value != 0 ? 1 : 0;
        }

        SealPending();
        Seal(rows.AsSpan(0, kept), values.AsSpan(0, kept), store);
        NonZeroCount += kept;
        HasMissing |= kept > 0 && TensorPrimitives.IsNaNAny<double>(values.AsSpan(0, kept));
        ArrayPool<int>.Shared.Return(rows);
        ArrayPool<double>.Shared.Return(values);
    }

    /// <summary>Writes every row's value, zeros included.</summary>
    public void CopyTo(Span<double> destination)
    {
        destination.Clear();
        for (Chunk? chunk = _first; chunk is not null; chunk = chunk.Next)
        {
            if (chunk.Rows is null)
                chunk.CopyValuesTo(destination[chunk.FirstRow..]);
            for (int i = 0; i < chunk.Rows?.Length; i++)
                destination[chunk.Rows[i]] = chunk.Doubles?[i] ?? chunk.Singles.Span[i];
        }

        for (int i = 0; i < _pending; i++)
            destination[_rows[i]] = _values[i];
    }

    /// <summary>Writes the <see cref="NonZeroCount"/> values that are not zero, and their rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyNonZerosTo(Span<int> rowsOut, Span<double> valuesOut)
    {
        int next = 0;
        for (Chunk? chunk = _first; chunk is not null; chunk = chunk.Next)
        {
            int count = chunk.CopyValuesTo(valuesOut[next..]);
            chunk.Rows?.CopyTo(rowsOut[next..]);
            for (int i = 0; i < count && chunk.Rows is null; i++)
                rowsOut[next + i] = chunk.FirstRow + i;
            next += count;
        }

        _rows.AsSpan(0, _pending).CopyTo(rowsOut[next..]);
        _values.AsSpan(0, _pending).CopyTo(valuesOut[next..]);
    }

    /// <summary>A copy with each row given a new number, in the same order, or left out where that is −1.</summary>
    public SlotValues Renumber(int[] newRows) => Renumber(newRows, new int[NonZeroCount], new double[NonZeroCount]);

    /// <summary>The same, with scratch arrays of at least <see cref="NonZeroCount"/> that many slots can share.</summary>
    public SlotValues Renumber(int[] newRows, int[] rows, double[] values)
    {
        var kept = new SlotValues();
        CopyNonZerosTo(rows, values);
        for (int i = 0; i < NonZeroCount; i++)
        {
            if (newRows[rows[i]] >= 0)
                kept.Add(newRows[rows[i]], values[i]);
        }

        return kept;
    }

    private void SealPending()
    {
        Seal(_rows.AsSpan(0, _pending), _values.AsSpan(0, _pending), default);
        _pending = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Seal(ReadOnlySpan<int> rows, ReadOnlySpan<double> values, Memory<float> store)
    {
        if (rows.IsEmpty)
            return;
        store = store.IsEmpty ? GC.AllocateUninitializedArray<float>(values.Length) : store[..values.Length];
        double[] widened = ArrayPool<double>.Shared.Rent(values.Length);
        TensorPrimitives.ConvertTruncating(values, store.Span);
        TensorPrimitives.ConvertTruncating<float, double>(store.Span, widened);

        // Comparing bits is quick, and counts the usual NaN as equal to itself.
        bool exact = MemoryMarshal.AsBytes(values).SequenceEqual(MemoryMarshal.AsBytes(widened.AsSpan(0, values.Length)));
        ArrayPool<double>.Shared.Return(widened);
        int[]? scattered = rows[^1] - rows[0] == rows.Length - 1 ? null : rows.ToArray();
        Chunk chunk = exact ? new(rows[0], scattered, store, null) : new(rows[0], scattered, default, values.ToArray());
        AreSingles &= exact;
        _first ??= chunk;
        _last?.Next = chunk;
        _last = chunk;
    }

    /// <summary>Some values, as floats or as doubles, and their rows unless those are consecutive.</summary>
    private sealed record Chunk(int FirstRow, int[]? Rows, Memory<float> Singles, double[]? Doubles)
    {
        public Chunk? Next { get; set; }

        public int CopyValuesTo(Span<double> destination)
        {
            TensorPrimitives.ConvertTruncating<float, double>(Singles.Span, destination);
            Doubles?.CopyTo(destination);
            return Doubles?.Length ?? Singles.Length;
        }
    }
}
