using System.Globalization;
using System.Text;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary>Numbers and users' text as a report shows them, the same in every culture.</summary>
internal static class ReportText
{
    public const string FairCheck = "This is a fair check only on rows that the model did not learn from.";

    public static string NoLabels(string label) => $"No row has a value of {Name(label)}, so there is nothing to check the predictions against.";

    /// <summary>One line of at most <paramref name="limit"/> characters, without those that XML forbids or that reorder their neighbours.</summary>
    public static string Line(string text, int limit)
    {
        Rune[] runes = [.. text.EnumerateRunes().Select(Printable)];

        // Long names tend to differ at their ends, so it is the middle that goes.
        int tail = limit / 3;
        return runes.Length <= limit ? string.Concat(runes) : $"{string.Concat(runes[..(limit - tail - 1)])}…{string.Concat(runes[^tail..])}";
    }

    /// <summary>A column's name or a value, short enough for a sentence.</summary>
    public static string Name(string text) => Line(text, 60);

    public static string Number(double value) => (value + 0.0).ToString(Math.Abs(value) is >= 1e6 and < 1e15 ? "0.##" : "G6", CultureInfo.InvariantCulture);

    /// <summary>A number to about a hundredth of <paramref name="spread"/>.</summary>
    public static string Number(double value, double spread) =>
        Number(2 - Math.Floor(Math.Log10(spread)) is <= 15 and var decimals ? Math.Round(value, (int)Math.Max(0, decimals)) : value);

    public static string Count(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Percent(double share) => share is > 0 and < 0.0001 ? "under 0.01%" : (100 * share).ToString(
        share < 0.01 ? "0.##" : share is < 0.1 or > 0.99 ? "0.#" : "0", CultureInfo.InvariantCulture) + "%";

    /// <summary>Up to three names as a phrase, such as "a, b and c".</summary>
    public static string Some(IEnumerable<string> names)
    {
        const int MostNamed = 3;
        string[] first = [.. names.Take(MostNamed).Select(Name)];
        return first.Length > 1 ? $"{string.Join(", ", first[..^1])} and {first[^1]}" : string.Concat(first);
    }

    /// <summary>Says that the pictures rest on a sample, if they do.</summary>
    public static string Sampled(int kept, long all, string rows = "rows") =>
        kept < all ? Invariant($" The pictures use a random {kept:N0} of the {all:N0} {rows}.") : "";

    private static Rune Printable(Rune rune) =>
        Rune.IsControl(rune) ? new Rune(' ')
        : rune.Value is 0xFFFE or 0xFFFF or (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) ? Rune.ReplacementChar
        : rune;
}
