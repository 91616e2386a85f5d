namespace MLNet.TreeFlow;

/// <summary>Ranks in which equal values share the middle of their places, and missing values tie for first.</summary>
internal static class MiddleRanks
{
    public static float[] Of(double[] values)
    {
        double[] sorted = [.. values];
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(sorted, order);
        var ranks = new float[values.Length];
        for (int start = 0, end = 0; start < sorted.Length; start = end)
        {
            while (end < sorted.Length && sorted[end].Equals(sorted[start]))
                end++;
            foreach (int row in order.AsSpan(start..end))
                ranks[row] = (start + end - 1) / 2f;
        }

        return ranks;
    }
}
