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

    /// <summary>The period of one or more different times, in increasing order.</summary>
    public static Period Of(IReadOnlyList<double> times)
    {
        int first = Math.Min((int)Math.Ceiling(TailShare * times.Count), (times.Count - 1) / 2);
        int last = times.Count - 1 - first;
        double widest = Math.Max(WidestGap * (times[last] - times[first]), 2 * Clock.Week);
        while (first > 0 && times[first] - times[first - 1] <= widest)
            first--;
        while (last < times.Count - 1 && times[last + 1] - times[last] <= widest)
            last++;
        return new(times[first], times[last]);
    }

    public bool Contains(double time) => time >= First && time <= Last;

    public void Write(ModelWriter writer)
    {
        writer.Write(First);
        writer.Write(Last);
    }

    public static Period Read(ModelReader reader)
    {
        const double Farthest = 20_000 * Clock.Year;
        double first = reader.ReadDouble(-Farthest, Farthest);
        return new(first, reader.ReadDouble(first, Farthest));
    }
}
