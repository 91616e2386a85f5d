namespace MLNet.TreeFlow;

/// <summary>Straight lines between knots that rise on both sides.</summary>
internal static class Interpolation
{
    /// <summary>The result for a value that is at least the first of <paramref name="from"/> and below the last.</summary>
    public static double Between(ReadOnlySpan<double> from, ReadOnlySpan<double> to, double value)
    {
        int knot = SortedSearch.LastAtOrBelow(from[..^1], value);
        double fraction = (value - from[knot]) / (from[knot + 1] - from[knot]);
        return to[knot] + (fraction * (to[knot + 1] - to[knot]));
    }

    public static bool AreKnots(double[] from, double[] to) => from.Length > 0 && from.Length == to.Length && Rises(from) && Rises(to);

    private static bool Rises(double[] values) => values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second);
}
