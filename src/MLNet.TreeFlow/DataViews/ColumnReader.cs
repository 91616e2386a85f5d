using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Reads one input column of the current row as numbers.</summary>
internal abstract class ColumnReader
{
    /// <summary>Writes the value of every slot.</summary>
    public abstract void ReadDense(Span<double> values);

    /// <summary>Writes slots, counted from <paramref name="firstSlot"/>, and their values, and returns how many. The others are zero.</summary>
    public abstract int ReadSparse(int firstSlot, Span<int> slots, Span<double> values);
}

/// <inheritdoc/>
internal sealed class ScalarReader<T>(ValueGetter<T> getter, Func<T, int, double> encode) : ColumnReader
{
    private T _value = default!;

    public override void ReadDense(Span<double> values)
    {
        getter(ref _value);
        values[0] = encode(_value, 0);
    }

    public override int ReadSparse(int firstSlot, Span<int> slots, Span<double> values)
    {
        ReadDense(values);
        slots[0] = firstSlot;
        return 1;
    }
}

/// <inheritdoc/>
internal sealed class VectorReader<T>(InputColumn column, ValueGetter<VBuffer<T>> getter, Func<T, int, double> encode) : ColumnReader
{
    private readonly int _size = column.SlotCount;

    // What a sparse vector leaves out: zero for numbers, but missing for text, keys and dates.
    private readonly double _omitted = encode(default!, 0);
    private VBuffer<T> _vector;

    // A reader is always asked from the same first slot.
    private int[]? _allSlots;

    public override void ReadDense(Span<double> values)
    {
        Fetch();
        Densify(values);
    }

    public override int ReadSparse(int firstSlot, Span<int> slots, Span<double> values)
    {
        Fetch();
        if (_vector.IsDense || _omitted != 0)
        {
            Densify(values);
            _allSlots ??= [.. Enumerable.Range(firstSlot, _size)];
            _allSlots.CopyTo(slots);
            return _size;
        }

        ReadOnlySpan<T> items = _vector.GetValues();
        ReadOnlySpan<int> indices = _vector.GetIndices();
        for (int i = 0; i < items.Length; i++)
        {
            slots[i] = firstSlot + indices[i];
            values[i] = encode(items[i], indices[i]);
        }
        return items.Length;
    }

    private void Fetch()
    {
        getter(ref _vector);
        if (_vector.Length != _size)
            throw SchemaErrors.RowLength(column.Name, _vector.Length, _size);
    }

    private void Densify(Span<double> values)
    {
        ReadOnlySpan<T> items = _vector.GetValues();
        if (!_vector.IsDense)
        {
            ReadOnlySpan<int> indices = _vector.GetIndices();
            values[.._size].Fill(_omitted);
            for (int i = 0; i < items.Length; i++)
                values[indices[i]] = encode(items[i], indices[i]);
        }
        else if (typeof(T) == typeof(float))
        {
            TensorPrimitives.ConvertTruncating(Unsafe.As<VBuffer<T>, VBuffer<float>>(ref _vector).GetValues(), values);
        }
        else
        {
            for (int i = 0; i < items.Length; i++)
                values[i] = encode(items[i], i);
        }
    }
}
