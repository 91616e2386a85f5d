namespace MLNet.TreeFlow;

/// <summary>
/// Times as seconds: since 1970 for a date, and in all for a span. The default date, which ML.NET loads for an empty field, is missing, and
/// so is the least span.
/// </summary>
internal static class TimeValues
{
    private static readonly long Epoch = DateTime.UnixEpoch.Ticks;

    public static double ToSeconds(DateTime time) => time == default ? double.NaN : ToSeconds(time.Ticks - Epoch);

    public static double ToSeconds(TimeSpan span) => span == TimeSpan.MinValue ? double.NaN : ToSeconds(span.Ticks);

    public static DateTime ToDateTime(double seconds) =>
        double.IsNaN(seconds) ? default : new((long)Int128.Clamp(ToTicks(seconds) + Epoch, 1, DateTime.MaxValue.Ticks));

    public static DateTimeOffset ToDateTimeOffset(double seconds, TimeSpan offset)
    {
        var time = new DateTimeOffset(ToDateTime(seconds), TimeSpan.Zero);
        // At the very ends of the calendar, the clock at another offset may show a date that does not exist.
        return time.Year is > 1 and < 9999 ? time.ToOffset(offset) : time;
    }

    public static TimeSpan ToTimeSpan(double seconds) =>
        double.IsNaN(seconds) ? TimeSpan.MinValue : new(Math.Max(long.CreateSaturating(ToTicks(seconds)), -long.MaxValue));

    // Whole seconds and the rest are converted apart, since a count of ticks can be too large for a double to hold exactly.
    private static double ToSeconds(long ticks) => (ticks / TimeSpan.TicksPerSecond) + ((double)(ticks % TimeSpan.TicksPerSecond) / TimeSpan.TicksPerSecond);

    private static Int128 ToTicks(double seconds)
    {
        seconds = Math.Clamp(seconds, long.MinValue, long.MaxValue);
        double whole = Math.Floor(seconds);
        // A double that counts years of seconds is only good to a microsecond, and finer ticks would be a tail of noise.
        const double FirstCoarse = 1 << 28;
        long unit = Math.Abs(seconds) < FirstCoarse ? 1 : TimeSpan.TicksPerMicrosecond;
        return ((Int128)whole * TimeSpan.TicksPerSecond) + (unit * (long)Math.Round((seconds - whole) * TimeSpan.TicksPerSecond / unit));
    }
}
