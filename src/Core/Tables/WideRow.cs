using System.Buffers;

namespace MLNet.TreeFlow;

/// <summary>A row of floats as doubles, in pooled memory.</summary>
internal readonly struct WideRow : IDisposable
{
    /// <summary>A float overload that came after its double one ranks below it, so that a call with [1, 2] still gets doubles.</summary>
    public const int Priority = -1;

    private readonly double[] _values;
    private readonly int _length;

    public WideRow(ReadOnlySpan<float> row)
    {
        _values = ArrayPool<double>.Shared.Rent(row.Length);
        _length = row.Length;
        for (int i = 0; i < row.Length; i++)
            _values[i] = row[i];
    }

    public ReadOnlySpan<double> Values => _values.AsSpan(0, _length);

    public void Dispose() => ArrayPool<double>.Shared.Return(_values);
}
