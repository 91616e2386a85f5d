using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// Sorts numbers with a row for each by counting: values are dealt into about as many equal buckets as there are values,
/// and only crowded buckets are dealt again. On real columns that is several times faster than comparing.
/// </summary>
internal static class KeySort
{
    private const int LongestInsertion = 24;
    private const int MostBuckets = 1 << 16;
    private const int MostRounds = 4;

    /// <summary>Sorts in increasing order, with NaN first.</summary>
    public static void Sort(Span<double> keys, Span<int> rows) => Sort(keys, rows, MostRounds);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sort(Span<double> keys, Span<int> rows, int rounds)
    {
        if (keys.Length < 2)
            return;
        double least = TensorPrimitives.Min<double>(keys);
        double range = TensorPrimitives.Max<double>(keys) - least;
        int buckets = Math.Min(2 * keys.Length, MostBuckets);
        double scale = (buckets - 1) / range;
        if (range == 0)
            return;

        // Values spread over many orders of magnitude crowd one bucket in every round; infinities and NaN have no bucket.
        if (rounds == 0 || !double.IsNormal(scale))
        {
            keys.Sort(rows);
            return;
        }

        int[] ends = ArrayPool<int>.Shared.Rent(buckets + 1);
        int largest = Deal(keys, rows, least, scale, ends.AsSpan(0, buckets + 1));
        for (int bucket = 0, start = 0; bucket < buckets && largest > LongestInsertion; start = ends[bucket++])
        {
            if (ends[bucket] - start > LongestInsertion)
                Sort(keys[start..ends[bucket]], rows[start..ends[bucket]], rounds - 1);
        }

        ArrayPool<int>.Shared.Return(ends);
        Insert(keys, rows);
    }

    /// <summary>Orders the values by bucket, leaves where each bucket ends, and returns the size of the largest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Deal(Span<double> keys, Span<int> rows, double least, double scale, Span<int> ends)
    {
        double[] keyCopy = ArrayPool<double>.Shared.Rent(keys.Length);
        int[] rowCopy = ArrayPool<int>.Shared.Rent(keys.Length);
        keys.CopyTo(keyCopy);
        rows.CopyTo(rowCopy);
        ends.Clear();
        foreach (double key in keys)
            ends[double.ConvertToIntegerNative<int>((key - least) * scale) + 1]++;
        int largest = 0;
        for (int bucket = 0, total = 0; bucket < ends.Length; bucket++)
        {
            largest = Math.Max(largest, ends[bucket]);
            total += ends[bucket];
            ends[bucket] = total;
        }

        for (int i = 0; i < keys.Length; i++)
        {
            int place = ends[double.ConvertToIntegerNative<int>((keyCopy[i] - least) * scale)]++;
            keys[place] = keyCopy[i];
            rows[place] = rowCopy[i];
        }

        ArrayPool<double>.Shared.Return(keyCopy);
        ArrayPool<int>.Shared.Return(rowCopy);
        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Insert(Span<double> keys, Span<int> rows)
    {
        for (int i = 1; i < keys.Length; i++)
        {
            double key = keys[i];
            if (key >= keys[i - 1])
                continue;
            int row = rows[i];
            int place = i;
            for (; place > 0 && keys[place - 1] > key; place--)
            {
                keys[place] = keys[place - 1];
                rows[place] = rows[place - 1];
            }

            keys[place] = key;
            rows[place] = row;
        }
    }
}
