using System.Buffers;

namespace MLNet.TreeFlow;

/// <summary>A few encoded rows, column by column, in pooled memory.</summary>
internal readonly struct RowBlock(int columns, int rows) : IDisposable
{
    /// <summary>Enough rows that a tree is fetched into the cache once for many, and few enough that they stay there too.</summary>
    public const int MostRows = 1000;

    private readonly double[] _values = ArrayPool<double>.Shared.Rent(columns * rows);
    private readonly int[] _cells = ArrayPool<int>.Shared.Rent(columns * rows);

    public int Rows => rows;

    /// <summary>The value of column j in row i is at j × <see cref="Rows"/> + i.</summary>
    public Span<double> Values => _values.AsSpan(0, columns * rows);

    /// <summary>The cells, laid out like <see cref="Values"/>.</summary>
    public Span<int> Cells => _cells.AsSpan(0, columns * rows);

    public void Dispose()
    {
        ArrayPool<double>.Shared.Return(_values);
        ArrayPool<int>.Shared.Return(_cells);
    }
}
