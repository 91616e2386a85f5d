namespace MLNet.TreeFlow;

/// <summary>
/// Quantiles of one or more values in increasing order. Each is one of the values, never a point between two, so it
/// stays on a column's step and cannot overflow.
/// </summary>
internal static class SortedQuantiles
{
    /// <summary>The value whose place is nearest a share of the way from the first to the last.</summary>
    public static T Nearest<T>(ReadOnlySpan<T> sorted, double share) => sorted[(int)Math.Round(share * (sorted.Length - 1))];

    /// <summary>The median; of an even number of values, the upper of the middle two.</summary>
    public static T Middle<T>(ReadOnlySpan<T> sorted) => sorted[sorted.Length / 2];

    /// <summary>The least and the greatest value that remain when a share of the values, rounded down, is left out at each end.</summary>
    public static (T Low, T High) Inner<T>(ReadOnlySpan<T> sorted, double tailShare)
    {
        int leftOut = (int)(tailShare * sorted.Length);
        return (sorted[leftOut], sorted[^(1 + leftOut)]);
    }

    /// <summary>Where each value stands for some rows: the first that has at least a share of the rows at or below it.</summary>
    public static T Counted<T>(ReadOnlySpan<T> sorted, Func<T, int> rowsOf, double share)
    {
        long total = 0;
        foreach (T value in sorted)
            total += rowsOf(value);

        long seen = 0;
        foreach (T value in sorted)
        {
            seen += rowsOf(value);
            if (seen >= share * total)
                return value;
        }

        return sorted[^1];
    }
}
