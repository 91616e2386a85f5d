namespace MLNet.TreeFlow;

/// <summary>Binary search in ascending values.</summary>
internal static class SortedSearch
{
    /// <summary>The last index whose entry is at most the value, or 0 if there is none. It has no branch to mispredict.</summary>
    public static int LastAtOrBelow(ReadOnlySpan<double> sorted, double value)
    {
        int first = 0;
        for (int length = sorted.Length; length > 1;)
        {
            int half = length >> 1;
            first += half & -(sorted[first + half] <= value ? 1 : 0);
            length -= half;
        }

        return first;
    }
}
