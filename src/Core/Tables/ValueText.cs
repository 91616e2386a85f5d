using System.Globalization;

namespace MLNet.TreeFlow;

/// <summary>Values as messages print them, the same in every culture.</summary>
internal static class ValueText
{
    public const string Missing = "missing";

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

    /// <summary>A number with as many decimals as its step has, so that a price has its cents.</summary>
    public static string Number(double value, double? step)
    {
        const double LargestFixed = 1e15;
        if (step is not { } size || !(Math.Abs(value) < LargestFixed))
            return Number(value);
        int decimals = Enumerable.Range(0, DecimalStep.MostDecimals + 1).FirstOrDefault(digits => Math.Round(size, digits) == size);
        bool isOnStep = Math.Abs(Math.Round(value, decimals) - value) < size / 100;
        return isOnStep ? (Math.Round(value, decimals) + 0.0).ToString(string.Create(Invariant, $"F{decimals}"), Invariant) : Number(value);
    }

    /// <summary>A sentence that offers the first few of some names.</summary>
    public static string UseOneOf(IEnumerable<string> names, int mostListed)
    {
        string[] first = [.. names.Take(mostListed + 1)];
        return $"Use one of: {string.Join(", ", first.Take(mostListed))}{(first.Length > mostListed ? ", ..." : ".")}";
    }

    /// <summary>A time on the wall clock, without its time of day if that is midnight.</summary>
    public static string Date(double time)
    {
        double seconds = double.IsFinite(time) ? Math.Floor(Clock.Phase(time, Clock.Day)) : 0;
        return Clock.ToDate(time).ToString("yyyy-MM-dd", Invariant) + (seconds == 0 ? "" : " " + Duration(seconds));
    }

    /// <summary>Seconds as a clock shows them, with any whole days in front.</summary>
    public static string Duration(double seconds)
    {
        const double Longest = 9e11;
        TimeSpan span = TimeSpan.FromSeconds(Math.Round(Math.Min(Math.Abs(seconds), Longest)));
        string days = span.Days == 0 ? "" : string.Create(Invariant, $"{span.Days:N0} day{(span.Days == 1 ? "" : "s")}");
        string clock = span.ToString(span.Seconds == 0 ? @"hh\:mm" : @"hh\:mm\:ss", Invariant);
        return (seconds < 0 ? "-" : "") + (span.Days == 0 ? clock : clock == "00:00" ? days : $"{days} {clock}");
    }

    /// <summary>A length of time in the largest unit that divides it, such as "15 minutes".</summary>
    public static string Span(double seconds)
    {
        var (size, name) = Units.FirstOrDefault(unit => seconds != 0 && double.IsInteger(seconds / unit.Seconds), (1, "second"));
        return $"{Number(seconds / size)} {name}{(Math.Abs(seconds) == size ? "" : "s")}";
    }
}
