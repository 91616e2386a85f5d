using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>The two passes over a node's rows that growing a tree spends its time in. Rows must index the column.</summary>
internal static unsafe class NodeRows
{
    /// <summary>Writes the rows' weight in each of some equal bins between two edges.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Count(ReadOnlySpan<float> column, ReadOnlySpan<int> rows, float[]? weights, float low, float high, Span<float> bins)
    {
        float scale = bins.Length / (high - low);
        uint last = (uint)bins.Length - 1;
        int* whole = stackalloc int[bins.Length];
        fixed (float* values = column, counts = bins, weightOf = weights)
        {
            if (weights is not null)
            {
                bins.Clear();
                foreach (int row in rows)
                    counts[Bin(values[(uint)row], low, scale, last)] += weightOf[(uint)row];
                return;
            }

            foreach (int row in rows)
                whole[Bin(values[(uint)row], low, scale, last)]++;
            for (int bin = 0; bin < bins.Length; bin++)
                counts[bin] = whole[bin];
        }
    }

    /// <summary>Puts the rows at or below a cut first, keeping the order on each side, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Partition(ReadOnlySpan<float> column, Span<int> rows, float cut, Span<int> scratch)
    {
        nint left = 0;
        nint right = 0;
        fixed (float* values = column)
        fixed (int* lefts = rows, rights = scratch[..rows.Length])
        {
            // Writing to both sides and advancing one avoids a branch that no predictor can learn.
            foreach (int row in rows)
            {
                nint goesRight = values[(uint)row] > cut ? 1 : 0;
                lefts[left] = row;
                rights[right] = row;
                right += goesRight;
                left += goesRight ^ 1;
            }
        }

        scratch[..(int)right].CopyTo(rows[(int)left..]);
        return (int)left;
    }

    // Rounding can leave a value just outside its box, so the bin is held within the histogram.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Bin(float value, float low, float scale, uint last) => Math.Min((uint)float.ConvertToIntegerNative<int>((value - low) * scale), last);
}
