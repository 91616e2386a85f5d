using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Holds one column's values for the rows that a cursor has read ahead.</summary>
internal abstract class ColumnBuffer
{
    /// <summary>Stores the value of the row that the input is on.</summary>
    public abstract void Store(int index);
}

/// <inheritdoc/>
internal sealed class ColumnBuffer<T>(ValueGetter<T> getter, int capacity, ColumnBuffer<T>.Copier copy) : ColumnBuffer
{
    private readonly T[] _values = new T[capacity];

    /// <summary>Copies a value so that the two share no memory that will change.</summary>
    public delegate void Copier(in T from, ref T to);

    public override void Store(int index) => getter(ref _values[index]);

    public void Load(int index, ref T value) => copy(in _values[index], ref value);
}
