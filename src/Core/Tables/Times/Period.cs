namespace MLNet.TreeFlow;

/// <summary>The stretch of the wall clock that a column's times cover, without strays such as 1925 or 9999-12-31.</summary>
/// <param name="First">The earliest time in it.</param>
/// <param name="Last">The latest time in it.</param>
internal readonly record struct Period(double First, double Last)
{
    /// <summary>The middle of the different times, less this share at each end, is taken to hold no stray.</summary>
    private const double TailShare = 0.1;

    /// <summary>A time is a stray if an empty stretch this long, as a share of that middle, parts it from the rest.</summary>
    private const double WidestGap = 0.5;

    /// <summary>Unless this share of the rows lies beyond it: then it was only a pause, if it is no longer than this.</summary>
    private const double MostStrayShare = 0.02;
    private const double LongestPause = 15 * Clock.Year;

    /// <summary>New rows are expected for twice as long as the period, within these limits. A later date is more likely mistyped.</summary>
    private const double ShortestFuture = 3 * Clock.Year;
    private const double LongestFuture = 6 * Clock.Year;

    public double Length => Last - First;

    /// <summary>The number of calendar days that it touches.</summary>
    public double Days => Math.Floor(Last / Clock.Day) - Math.Floor(First / Clock.Day) + 1;

    /// <summary>The earliest time that is still ordinary. A year's slip is not, unless the period is long.</summary>
    public double Dawn => First - Math.Max(TailShare * Length, Clock.Year / 2);

    /// <summary>The latest time that is an ordinary continuation of the period.</summary>
    public double Horizon => Last + Math.Clamp(2 * Length, ShortestFuture, LongestFuture);

    /// <summary>The period of one or more different times, in increasing order, each with its weight of rows.</summary>
    public static Period Of(IReadOnlyList<double> times, Func<int, double> weightOf)
    {
        int first = Math.Min((int)Math.Ceiling(TailShare * times.Count), (times.Count - 1) / 2);
        int last = times.Count - 1 - first;
        double widest = Math.Max(WidestGap * (times[last] - times[first]), 2 * Clock.Week);
        double total = Enumerable.Range(0, times.Count).Sum(weightOf);

        // Walks outward over ordinary gaps, and over wide ones too while many rows lie beyond them.
        int Extend(int end, int direction)
        {
            bool IsWithin(int from, double gap)
            {
                int next = from + direction;
                return next >= 0 && next < times.Count && Math.Abs(times[next] - times[from]) <= gap;
            }

            double beyond = 0;
            for (int at = end; IsWithin(at, Math.Max(widest, LongestPause)); at += direction)
                beyond += weightOf(at + direction);
            for (; IsWithin(end, widest) || (beyond >= MostStrayShare * total && IsWithin(end, LongestPause)); end += direction)
                beyond -= weightOf(end + direction);
            return end;
        }

        return new(times[Extend(first, -1)], times[Extend(last, 1)]);
    }

    public bool Contains(double time) => time >= First && time <= Last;

    public bool IsNear(double time) => time >= Dawn && time <= Horizon;

    public void Write(ModelWriter writer)
    {
        writer.Write(First);
        writer.Write(Last);
    }

    public static Period Read(ModelReader reader)
    {
        const double LargestSeconds = 20_000 * Clock.Year;
        double first = reader.ReadDouble(-LargestSeconds, LargestSeconds);
        return new(first, reader.ReadDouble(first, LargestSeconds));
    }
}
