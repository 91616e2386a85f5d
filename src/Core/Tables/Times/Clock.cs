namespace MLNet.TreeFlow;

/// <summary>Arithmetic on times as a wall clock shows them, counted in seconds since 1970.</summary>
internal static class Clock
{
    public const double Minute = 60;
    public const double Hour = 60 * Minute;
    public const double Day = 24 * Hour;
    public const double Week = 7 * Day;
    public const double Year = 365.2425 * Day;

    /// <summary>A time at which a week starts: 5 January 1970.</summary>
    public const double Monday = 4 * Day;

    private static readonly double Earliest = FromDate(DateTime.MinValue);
    private static readonly double Latest = FromDate(DateTime.MaxValue.Date);

    /// <summary>The names of the days, by <see cref="Weekday"/>.</summary>
    public static IReadOnlyList<string> Weekdays { get; } = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

    /// <summary>How far a value is into its cycle, from 0 up to the cycle's length, for negative values too.</summary>
    public static double Phase(double value, double cycle) => Math.Clamp(value - (Math.Floor(value / cycle) * cycle), 0, Math.BitDecrement(cycle));

    /// <summary>The day of the week, from 0 for Monday.</summary>
    public static double Weekday(double time) => Math.Floor(Phase(time - Monday, Week) / Day);

    /// <summary>The day that a time falls on, or the nearest that a <see cref="DateTime"/> can hold.</summary>
    public static DateTime ToDate(double time) => DateTime.UnixEpoch.AddDays(Math.Floor(Math.Clamp(time, Earliest, Latest) / Day));

    public static double FromDate(DateTime date) => (date - DateTime.UnixEpoch).Days * Day;
}
