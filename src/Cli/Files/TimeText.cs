using System.Globalization;
using System.Text.RegularExpressions;

namespace MLNet.TreeFlow.Cli;

/// <summary>Dates and times as people write them. <see cref="DateTime.Parse(string)"/> alone would take 1.5 or 3-4 for a date.</summary>
internal static partial class TimeText
{
    private const string Month = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
    private const string Clock = @"(?:(?:T|,? +| at )(?<clock>[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?(?:\s?[ap]m)?)"
        + @" ?(?:Z|UTC|GMT)?(?<zone>[+-][0-9]{2}(?::?[0-9]{2})?)?)?\z";

    /// <summary>Nothing shorter than 1/2/24 is a date, and a long text is not worth the patterns' time.</summary>
    private const int ShortestTime = 6;
    private const int LongestTime = 64;

    private static readonly string[] UtcEndings = ["Z", "UTC", "GMT", "+00", "+0000", "+00:00"];

    /// <summary>The time in a tidy cell, in UTC if it has an offset; null if it is not one.</summary>
    public static DateTime? Parse(string cell, DateOrder order, bool keepsLocal = false)
    {
        if (keepsLocal)
            cell = Offset().Replace(cell, "");
        if (cell.Length is < ShortestTime or > LongestTime)
            return null;

        // The commonest spellings skip the patterns, which cost far more.
        if (IsoFormat(cell) is { } format && DateTime.TryParseExact(cell, format, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime iso))
            return iso;

        if (Numeric().Match(cell) is { Success: true } numeric)
        {
            (string a, string b, string c) = (numeric.Groups["a"].Value, numeric.Groups["b"].Value, numeric.Groups["c"].Value);

            // 1.2.10 is a version.
            if (numeric.Groups["mark"].Value[0] == '.' && a.Length + b.Length + c.Length < 6)
                return null;
            return (a.Length == 4 || (order == DateOrder.Ymd && c.Length < 4) ? DateOrder.Ymd : order) switch
            {
                DateOrder.Ymd => Build(a, Whole(b), c, numeric),
                DateOrder.Dmy => Build(c, Whole(b), a, numeric),
                _ => order == DateOrder.Mdy ? Build(c, Whole(a), b, numeric) : null,
            };
        }

        if (Named().Match(cell) is not { Success: true } named)
            return null;
        string month = named.Groups["month"].Value;
        int number = char.IsAsciiDigit(month[0]) ? Whole(month)
            : 1 + Array.FindIndex(DateTimeFormatInfo.InvariantInfo.MonthNames, name => name.StartsWith(month, StringComparison.OrdinalIgnoreCase));
        return Build(named.Groups["year"].Value, number, named.Groups["day"].Success ? named.Groups["day"].Value : "1", named);
    }

    /// <summary>Whether a time is written at an offset from UTC.</summary>
    public static bool HasOffset(string cell) => Offset().Match(cell) is { Success: true } offset && offset.ValueSpan.ContainsAnyInRange('1', '9');

    /// <summary>Whether a time ends in one of the ways to write UTC.</summary>
    public static bool NamesUtc(string cell)
    {
        foreach (string ending in UtcEndings)
        {
            if (cell.EndsWith(ending, StringComparison.OrdinalIgnoreCase))
                return true;
        }

        return false;
    }

    /// <summary>The ISO 8601 format that a cell's length and separators suggest, if any.</summary>
    private static string? IsoFormat(string cell) => cell.Length switch
    {
        10 when cell[4] == '-' => "yyyy-MM-dd",
        19 when cell[4] == '-' => cell[10] == 'T' ? "s" : "yyyy-MM-dd HH:mm:ss",
        _ => null,
    };

    private static int Whole(string digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    private static DateTime? Build(string yearDigits, int month, string dayDigits, Match match)
    {
        int year = yearDigits.Length == 2 ? CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(Whole(yearDigits)) : Whole(yearDigits);
        int day = Whole(dayDigits);
        if (yearDigits.Length is not (2 or 4) || year < 1 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
            return null;

        long ticks = new DateTime(year, month, day).Ticks;
        if (match.Groups["clock"].Success)
        {
            if (!TimeOnly.TryParse(match.Groups["clock"].Value.Replace(',', '.'), CultureInfo.InvariantCulture, out TimeOnly clock))
                return null;
            ticks += clock.Ticks;
        }

        if (match.Groups["zone"].Value is { Length: > 0 } zone)
        {
            int minutes = (60 * Whole(zone[1..3])) + (zone.Length > 3 ? Whole(zone[^2..]) : 0);
            ticks -= (zone[0] == '-' ? -minutes : minutes) * TimeSpan.TicksPerMinute;
        }

        return ticks >= 0 && ticks <= DateTime.MaxValue.Ticks ? new DateTime(ticks) : null;
    }

    [GeneratedRegex(
        @"^(?<a>[0-9]{4}|[0-9]{1,2})(?<mark>[-/.]|\. )(?<b>[0-9]{1,2})\k<mark>(?<c>[0-9]{4}|[0-9]{1,2})" + Clock,
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Numeric();

    [GeneratedRegex(
        @"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?:"
        + @"(?<day>[0-9]{1,2})(?:st|nd|rd|th|\.)?[-/ ]?(?<month>" + Month + @")[.,]?[-/ ]?(?<year>[0-9]{4}|[0-9]{2})"
        + @"|(?<month>" + Month + @")\.?[- ]+(?:(?<day>[0-9]{1,2})(?:st|nd|rd|th)?(?:, ?|[- ]))?(?<year>[0-9]{4})"
        + @"|(?<year>[0-9]{4})-(?<month>" + Month + @")-(?<day>[0-9]{1,2})"
        + @"|(?<year>(?:19|20)[0-9]{2})-(?<month>[0-9]{2}))" + Clock,
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Named();

    [GeneratedRegex(
        @"(?<=:[0-9]{2}(?:[.,][0-9]+)?(?:\s?[ap]m)? ?(?:UTC|GMT)?)[+-][0-9]{2}(?::?[0-9]{2})?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Offset();
}
