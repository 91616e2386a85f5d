using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Finds the empty stretches between clusters of values. Ranks hide them, and they say where one population ends and another begins.</summary>
internal static class Gaps
{
    /// <summary>A gap is at least this share of the range of the values on its narrower side, and of a lesser share on its wider one.</summary>
    private const double NarrowerShare = 0.5;
    private const double WiderShare = 0.1;

    /// <summary>A cluster has at least this many rows, so that the sparse end of a tail is not taken for one.</summary>
    private const int FewestRows = 8;

    /// <summary>The first of some ascending values after their widest gap, or −1 if they have none.</summary>
    /// <param name="values">The values.</param>
    /// <param name="rows">Each value's rows, or none for 1.</param>
    public static int Widest(ReadOnlySpan<double> values, ReadOnlySpan<int> rows)
    {
        int total = rows.IsEmpty ? values.Length : TensorPrimitives.Sum(rows);
        int first = 0;
        while (first < values.Length - 1 && !double.IsFinite(values[first]))
            first++;
        int best = -1;
        double widest = 0;
        for (int i = 1, below = 0; i < values.Length; i++)
        {
            below += rows.IsEmpty ? 1 : rows[i - 1];
            double width = values[i] - values[i - 1];
            if (width <= widest || !double.IsFinite(width) || Math.Min(below, total - below) < FewestRows)
                continue;
            best = i;
            widest = width;
        }

        if (best < 0)
            return -1;
        double left = values[best - 1] - values[first];
        double right = values[^1] - values[best];

        // Whole numbers are all one step apart, so a lone value is a cluster only if it lies farther off than the others spread.
        bool isLone = Math.Min(left, right) == 0;
        bool isGap = widest >= NarrowerShare * Math.Min(left, right) && widest > (isLone ? 1 : WiderShare) * Math.Max(left, right);
        return isGap ? best : -1;
    }

    /// <summary>The first value of every cluster after the first, in increasing order. Clusters are cut in two at most so many times over.</summary>
    public static int[] All(ReadOnlySpan<double> values, ReadOnlySpan<int> rows, int depth)
    {
        if (depth == 0 || Widest(values, rows) is not (> 0 and var cut))
            return [];
        int[] before = All(values[..cut], rows.IsEmpty ? [] : rows[..cut], depth - 1);
        int[] after = All(values[cut..], rows.IsEmpty ? [] : rows[cut..], depth - 1);
        return [.. before, cut, .. after.Select(start => cut + start)];
    }
}
