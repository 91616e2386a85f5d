using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>The two loops that growing a tree spends its time in.</summary>
internal static unsafe class Histograms
{
    /// <summary>Adds each row's packed gradient to its bin of every feature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(BinnedRows table, ReadOnlySpan<int> rows, ReadOnlySpan<long> gradients, Span<long> histogram)
    {
        // The pointers stay in bounds because each row is one of the table's, and each bin one of its feature's.
        Debug.Assert(gradients.Length >= table.RowCount && histogram.Length >= table.Offsets[^1], "The spans are shorter than the table.");
        int width = table.Width;
        fixed (byte* cells = table.ByRow)
        fixed (int* offsets = table.Offsets)
        fixed (long* sums = histogram)
        {
            // Four features at a time keep their offsets in registers, and their bins in the nearest cache.
            int feature = 0;
            for (; feature + 4 <= width; feature += 4)
            {
                long* a = sums + offsets[feature];
                long* b = sums + offsets[feature + 1];
                long* c = sums + offsets[feature + 2];
                long* d = sums + offsets[feature + 3];
                foreach (int row in rows)
                {
                    byte* bins = cells + ((nint)row * width) + feature;
                    long gradient = gradients[row];
                    a[bins[0]] += gradient;
                    b[bins[1]] += gradient;
                    c[bins[2]] += gradient;
                    d[bins[3]] += gradient;
                }
            }
            for (; feature < width; feature++)
            {
                long* a = sums + offsets[feature];
                foreach (int row in rows)
                    a[cells[((nint)row * width) + feature]] += gradients[row];
            }
        }
    }

    /// <summary>Moves the rows that go left to the front, keeping the order of each side, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Partition(Span<int> rows, ReadOnlySpan<byte> bins, in BinSet right, Span<int> scratch)
    {
        int lefts = 0;
        int rights = 0;
        fixed (BinSet* set = &right)
        {
            // Each row is written to both sides and counted on one, which leaves no branch to mispredict.
            foreach (int row in rows)
            {
                int bin = bins[row];
                int goesRight = (int)(((ulong*)set)[bin >> 6] >> bin) & 1;
                rows[lefts] = row;
                scratch[rights] = row;
                lefts += 1 - goesRight;
                rights += goesRight;
            }
        }
        scratch[..rights].CopyTo(rows[lefts..]);
        return lefts;
    }
}
