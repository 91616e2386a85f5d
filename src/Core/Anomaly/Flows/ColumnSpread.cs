namespace MLNet.TreeFlow;

/// <summary>How widely a column's numbers vary, in standard units.</summary>
/// <param name="Deviation">A standard deviation that a few wild values cannot inflate.</param>
/// <param name="Low">Training values are held above this, so that one wild value cannot stretch a flow.</param>
/// <param name="High">Training values are held below this.</param>
internal readonly record struct ColumnSpread(double Deviation, double Low, double High)
{
    /// <summary>The share of the rows at each end that may be wild.</summary>
    private const double TailShare = 0.005;

    /// <summary>The limits lie beyond the other rows by their whole range, and by at least this many deviations.</summary>
    private const double LeastMargin = 4;

    /// <summary>Measures the body of a column whose rows have equal weights.</summary>
    public static ColumnSpread Of(EncodedColumn column)
    {
        double[] sorted = [.. column.BodyRows(column.Values.Length).Select(row => (double)column.Values[row]).Order()];
        if (sorted.Length == 0)
            return new(1, float.MinValue, float.MaxValue);
        var (low, high) = SortedQuantiles.Inner(sorted, TailShare);
        double mean = sorted.Average(value => Math.Clamp(value, low, high));

        // This is the standard deviation of a normal column, and less than that of a long-tailed one.
        double deviation = high > low ? Math.Sqrt(Math.PI / 2) * sorted.Average(value => Math.Abs(Math.Clamp(value, low, high) - mean)) : 1;

        // A flag's deviation would collapse as soon as the flag is common enough to pass the clamp, and a commoner flag would cost more.
        double smallestGap = sorted.Zip(sorted.Skip(1), (below, above) => above - below).Where(gap => gap > 0).DefaultIfEmpty(0).Min();
        deviation = Math.Max(deviation, smallestGap / 2);

        double margin = Math.Max(high - low, LeastMargin * deviation);
        return new(deviation, low - margin, high + margin);
    }
}
