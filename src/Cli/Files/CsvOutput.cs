using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace MLNet.TreeFlow.Cli;

/// <summary>Writes comma-separated rows that read the same in every culture, and that a spreadsheet will not run.</summary>
internal sealed partial class CsvOutput(TextWriter writer)
{
    // A spreadsheet may split on a semicolon or a tab too, which would start a new cell in the middle of the text.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    /// <summary>Null, NaN and the default date are written as empty cells.</summary>
    public void WriteRow(IEnumerable<object?> cells)
    {
        int count = 0;
        string text = "";
        foreach (object? cell in cells)
        {
            if (count > 0)
                writer.Write(',');
            count++;
            text = Disarm(Spell(cell));
            writer.Write(text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text);
        }

        // A lone empty cell would be an empty line, which readers skip.
        writer.Write(count == 1 && text.Length == 0 ? "\"\"\n" : "\n");
    }

    /// <summary>A value's invariant spelling, with ISO 8601 for times.</summary>
    public static string Spell(object? value) => value switch
    {
        null or double.NaN or float.NaN => "",
        string text => text,
        bool flag => flag ? "true" : "false",
        DateTime time when time == default => "",
        DateTime time => time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFFFFFFK", CultureInfo.InvariantCulture),
        DateTimeOffset time => time == default ? "" : time.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFFK", CultureInfo.InvariantCulture),
        TimeSpan span => span == TimeSpan.MinValue ? "" : ClockText.Spell(span),
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private static string Disarm(string text) =>
        text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..] && !SignedNumber().IsMatch(text) ? "'" + text : text;

    [GeneratedRegex(@"^\s*(-|[+-]([$€£¥]?[.,]?[0-9][0-9.,:\u00A0\u202F ]*([eE][+-]?[0-9]+)?[%€]?|Infinity))\s*\z")]
    private static partial Regex SignedNumber();
}
