using System.Buffers;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>Some rows of some features, copied into the two layouts that growing a tree reads fastest.</summary>
internal sealed class BinnedRows : IDisposable
{
    private readonly byte[] _byRow;
    private readonly byte[] _byFeature;

    public BinnedRows(IReadOnlyList<BinnedFeature> features, ReadOnlySpan<int> rows)
    {
        RowCount = rows.Length;
        Bins = [.. features.Select(feature => feature.Bins)];
        Offsets = new int[Width + 1];
        _byRow = ArrayPool<byte>.Shared.Rent(checked(RowCount * Width));
        _byFeature = ArrayPool<byte>.Shared.Rent(RowCount * Width);
        for (int feature = 0; feature < Width; feature++)
        {
            Offsets[feature + 1] = Offsets[feature] + Bins[feature].Count;
            Copy(features[feature].Cells, rows, feature);
        }
    }

    public int RowCount { get; }

    public int Width => Bins.Length;

    public FeatureBins[] Bins { get; }

    /// <summary>Where each feature's bins start in a histogram, and then the histogram's length.</summary>
    public int[] Offsets { get; }

    /// <summary>The bins of each row in turn.</summary>
    public ReadOnlySpan<byte> ByRow => _byRow.AsSpan(0, RowCount * Width);

    public ReadOnlySpan<byte> Row(int row) => _byRow.AsSpan(row * Width, Width);

    public ReadOnlySpan<byte> Feature(int feature) => _byFeature.AsSpan(feature * RowCount, RowCount);

    public void Dispose()
    {
        ArrayPool<byte>.Shared.Return(_byRow);
        ArrayPool<byte>.Shared.Return(_byFeature);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(byte[] cells, ReadOnlySpan<int> rows, int feature)
    {
        Span<byte> column = _byFeature.AsSpan(feature * RowCount, rows.Length);
        byte[] byRow = _byRow;
        int width = Width;
        for (int i = 0; i < rows.Length; i++)
        {
            column[i] = cells[rows[i]];
            byRow[(i * width) + feature] = column[i];
        }
    }
}
