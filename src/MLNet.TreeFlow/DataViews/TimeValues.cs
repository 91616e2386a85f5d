namespace MLNet.TreeFlow;

/// <summary>Times as seconds: since 1970 for a date, and in all for a span. The default date, which ML.NET loads for an empty field, is missing.</summary>
internal static class TimeValues
{
    private static readonly long Epoch = DateTime.UnixEpoch.Ticks;

    public static double ToSeconds(DateTime time) => time == default ? double.NaN : ToSeconds(time.Ticks - Epoch);

    public static double ToSeconds(TimeSpan span) => ToSeconds(span.Ticks);

    public static DateTime ToDateTime(double seconds) =>
        double.IsNaN(seconds) ? default : new((long)Int128.Clamp(ToTicks(seconds) + Epoch, 1, DateTime.MaxValue.Ticks));

    public static TimeSpan ToTimeSpan(double seconds) => double.IsNaN(seconds) ? default : new(long.CreateSaturating(ToTicks(seconds)));

    // Whole seconds and the rest are converted apart, since a count of ticks can be too large for a double to hold exactly.
    private static double ToSeconds(long ticks) => (ticks / TimeSpan.TicksPerSecond) + ((double)(ticks % TimeSpan.TicksPerSecond) / TimeSpan.TicksPerSecond);

    private static Int128 ToTicks(double seconds)
    {
        seconds = Math.Clamp(seconds, long.MinValue, long.MaxValue);
        double whole = Math.Floor(seconds);
        return ((Int128)whole * TimeSpan.TicksPerSecond) + (long)Math.Round((seconds - whole) * TimeSpan.TicksPerSecond);
    }
}
