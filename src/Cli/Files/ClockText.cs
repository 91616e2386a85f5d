using System.Globalization;
using System.Text.RegularExpressions;

namespace MLNet.TreeFlow.Cli;

/// <summary>Times of day and lengths of time: 15:25, 15:25:16, 3:25 PM, and 26:30 or 1.02:30:00 for more than a day.</summary>
internal static partial class ClockText
{
    private const int HoursInHalfDay = 12;

    /// <summary>The time in a tidy cell; null if it is not one.</summary>
    public static TimeSpan? Parse(string cell)
    {
        if (!cell.Contains(':', StringComparison.Ordinal) || Pattern().Match(cell) is not { Success: true } match)
            return null;
        long Whole(string group) => match.Groups[group].Success ? long.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture) : 0;
        long hours = Whole("hours");
        if (match.Groups["half"].Value is [var half])
        {
            if (hours is < 1 or > HoursInHalfDay)
                return null;
            hours = (hours % HoursInHalfDay) + (half is 'p' or 'P' ? HoursInHalfDay : 0);
        }
        const int TickDigits = 7;
        long ticks = long.Parse(match.Groups["fraction"].Value.PadRight(TickDigits, '0')[..TickDigits], CultureInfo.InvariantCulture);
        TimeSpan time = TimeSpan.FromHours((int)((Whole("days") * TimeSpan.HoursPerDay) + hours), Whole("minutes"), Whole("seconds")) + new TimeSpan(ticks);
        return cell[0] == '-' ? -time : time;
    }

    /// <summary>A time in hours, minutes and seconds, with as many hours as it has.</summary>
    public static string Spell(TimeSpan time) => string.Create(
        CultureInfo.InvariantCulture, $"{(time < TimeSpan.Zero ? "-" : "")}{Math.Abs((long)time.TotalHours):00}:{time:mm\\:ss\\.FFFFFFF}").TrimEnd('.');

    [GeneratedRegex(
        @"^-?(?:(?<days>[0-9]{1,6})\.)?(?<hours>[0-9]{1,6}):(?<minutes>[0-5][0-9])"
        + @"(?::(?<seconds>[0-5][0-9])(?:[.,](?<fraction>[0-9]+))?)?"
        + @"(?:\s?(?<half>[ap])\.?m\.?)?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Pattern();
}
