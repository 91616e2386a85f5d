using System.Globalization;

namespace MLNet.TreeFlow;

/// <summary>Values as messages print them, the same in every culture.</summary>
internal static class ValueText
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private static readonly (double Seconds, string Name)[] Units =
    [
        (Clock.Year, "year"), (Clock.Year / 12, "month"), (Clock.Week, "week"), (Clock.Day, "day"), (Clock.Hour, "hour"), (Clock.Minute, "minute"),
    ];

    /// <summary>A number with all its digits, or those of a float if it is one.</summary>
    public static string Number(double value)
    {
        const double LargestPlain = 1e15;
        if (double.IsInteger(value) && Math.Abs(value) < LargestPlain)
            return (value + 0.0).ToString("0", Invariant);
        return (float)value == value ? ((float)value).ToString(Invariant) : value.ToString("G15", Invariant);
    }

    /// <summary>A length of time in the largest unit that divides it, such as "15 minutes".</summary>
    public static string Span(double seconds)
    {
        var (size, name) = Units.FirstOrDefault(unit => seconds != 0 && double.IsInteger(seconds / unit.Seconds), (1, "second"));
        return $"{Number(seconds / size)} {name}{(Math.Abs(seconds) == size ? "" : "s")}";
    }
}
