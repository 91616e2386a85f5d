using System.Collections.Frozen;
using System.Globalization;
using System.Text;

namespace MLNet.TreeFlow.Cli;

/// <summary>The spellings of missing values and Booleans, and the tidying that makes equal text compare equal.</summary>
/// <param name="missingWords">More words that mean a missing value.</param>
/// <param name="keptWords">Usual words for one that are categories here.</param>
internal sealed class CellText(IEnumerable<string> missingWords, IEnumerable<string> keptWords)
{
    private const int LongestQuote = 60;

    private static readonly FrozenSet<string> UsualWords =
        FrozenSet.Create(StringComparer.OrdinalIgnoreCase, "NA", "N/A", "#N/A", "<NA>", "null", "(null)", "NaN", "NaT", @"\N");

    // These can be real categories, so they are missing only among numbers, times and Booleans.
    private static readonly FrozenSet<string> Placeholders =
        FrozenSet.Create(StringComparer.OrdinalIgnoreCase, "none", "nil", "-", "--", "–", "—", ".", "?");

    private readonly FrozenSet<string> _given = missingWords.Select(Tidy).Append("").ToFrozenSet(StringComparer.OrdinalIgnoreCase);
    private readonly double[] _givenNumbers = [.. missingWords.Select(word => PlainNumber(Tidy(word))).OfType<double>()];
    private readonly FrozenSet<string> _kept = keptWords.Select(Tidy).ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether a tidy cell is missing in a column of any type.</summary>
    public bool IsMissing(string cell) => _given.Contains(cell) || (UsualWords.Contains(cell) && !_kept.Contains(cell));

    /// <summary>Whether a tidy cell is missing in a column that is not text.</summary>
    public bool IsBlank(string cell) => _given.Contains(cell) || UsualWords.Contains(cell) || Placeholders.Contains(cell) || IsMissingNumber(cell);

    /// <summary>Whether a cell is missing only by custom, and is a plain word: Namibia's code, sodium's symbol, or someone's name.</summary>
    public bool MayBeCategory(string cell) => !_given.Contains(cell) && IsMissing(cell) && cell.All(char.IsAsciiLetter);

    public static string Tidy(string cell)
    {
        if (!cell.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            return cell.Trim();
        string text = cell.Replace('\u00A0', ' ').Trim().Trim('\uFEFF', '\u200B', ' ').ReplaceLineEndings("\n");
        return text.AsSpan().ContainsAnyInRange('\uFFFE', '\uFFFF') ? text : text.Normalize(NormalizationForm.FormC);
    }

    public static string Name(string cell) => string.Join(' ', Tidy(cell).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    public static string Unnamed(int column) => $"Column{column + 1}";

    public static bool IsTotal(string cell) => Tidy(cell).TrimEnd(':').ToUpperInvariant() is "TOTAL" or "TOTALS" or "GRAND TOTAL" or "SUBTOTAL" or "SUM";

    /// <summary>Any usual spelling of a Boolean, for a column that is known to be one.</summary>
    public static bool? Boolean(string cell) => cell.ToUpperInvariant() switch
    {
        "TRUE" or "YES" or "T" or "Y" or "1" or "1.0" => true,
        "FALSE" or "NO" or "F" or "N" or "0" or "0.0" => false,
        _ => null,
    };

    /// <summary>FNV-1a, since the framework's string hash differs from run to run.</summary>
    public static ulong Hash(string text)
    {
        const ulong OffsetBasis = 14695981039346656037;
        const ulong Prime = 1099511628211;
        ulong hash = OffsetBasis;
        foreach (char c in text)
            hash = (hash ^ c) * Prime;
        return hash;
    }

    /// <summary>A cell as a message shows it: short, on one line, and unable to steer a terminal.</summary>
    public static string Quote(string cell) =>
        $"'{string.Concat(cell.Take(LongestQuote).Select(c => char.IsControl(c) ? ' ' : c))}{(cell.Length > LongestQuote ? "..." : "")}'";

    private static double? PlainNumber(string cell) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    /// <summary>A code such as -999 may be written -999.0 or -999,00.</summary>
    private bool IsMissingNumber(string cell)
    {
        // Three digits after a mark could be thousands, so 9.000 is never taken for 9.
        if (_givenNumbers.Length == 0 || cell is [.., '.' or ',', _, _, _])
            return false;
        return PlainNumber(cell.Replace(',', '.')) is { } number && _givenNumbers.Contains(number);
    }
}
