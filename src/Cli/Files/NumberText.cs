using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace MLNet.TreeFlow.Cli;

/// <summary>Numbers as people and spreadsheets write them.</summary>
internal static partial class NumberText
{
    /// <summary>A double holds this many digits exactly.</summary>
    public const int ExactDigits = 15;

    private const string Before = @"^(?:(?<open>\()[$€£¥₹]?|[-+−]?[$€£¥₹]?|[$€£¥₹] ?[-−]) ?";
    private const string After = @"(?:[ \u202F]?[%$€£¥₹])?(?(open)\))\z";
    private const string Spaced = @"[1-9][0-9]{0,2}(?:[ '’\u202F\u2009][0-9]{3})+|[0-9]+";

    private static readonly SearchValues<char> Units = SearchValues.Create("%$€£¥₹");
    private static readonly NumberFormatInfo CommaFormat = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    /// <summary>The value of a tidy cell, given the decimal <paramref name="mark"/>; null if it is not a number.</summary>
    public static double? Parse(string cell, char mark)
    {
        if (cell.Length == 0)
            return null;
        NumberFormatInfo format = mark == '.' ? NumberFormatInfo.InvariantInfo : CommaFormat;
        if (char.IsAsciiDigit(cell[^1]) && double.TryParse(cell, NumberStyles.Float, format, out double plain))
            return plain;
        if (cell[0] == '−')
            return Parse('-' + cell[1..], mark);

        // Accounting systems put the minus last.
        if (cell is [>= '0' and <= '9', .., >= '0' and <= '9', '-'] or [>= '0' and <= '9', '-'])
            return -Parse(cell[..^1], mark);
        if (IsInfinity(cell.AsSpan().TrimStart("+-")))
            return cell[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;

        Regex pattern = mark == '.' ? WithPoint() : WithComma();
        return pattern.IsMatch(cell) ? ParseDressed(cell, mark) : null;
    }

    /// <summary>The currency or percent sign of a number, or 0.</summary>
    public static char Unit(string cell) => cell.AsSpan().IndexOfAny(Units) is >= 0 and var at ? cell[at] : '\0';

    /// <summary>The sign and digits of a cell that is a whole number too long for a double; null for any other.</summary>
    public static string? LongDigits(string cell, double value)
    {
        if (cell.Length <= ExactDigits || !double.IsInteger(value))
            return null;
        string digits = string.Concat(cell.Where(char.IsAsciiDigit));
        return digits.Length > ExactDigits && double.Parse(digits, CultureInfo.InvariantCulture) == Math.Abs(value) ? (value < 0 ? "-" : "") + digits : null;
    }

    /// <summary>Whether a cell has more digits than any double is written with, or is a whole number that a double rounds.</summary>
    public static bool LosesDigits(string cell, double value)
    {
        const int MostDigits = 17;
        return cell.Length > ExactDigits && (LongDigits(cell, value) is not null || SignificantDigits(cell) > MostDigits);
    }

    private static bool IsInfinity(ReadOnlySpan<char> word) =>
        word is "∞" || word.Equals("inf", StringComparison.OrdinalIgnoreCase) || word.Equals("infinity", StringComparison.OrdinalIgnoreCase);

    private static int SignificantDigits(string cell) => cell.TakeWhile(c => c is not ('e' or 'E')).Where(char.IsAsciiDigit).SkipWhile(c => c == '0').Count();

    private static double ParseDressed(string cell, char mark)
    {
        string digits = string.Concat(cell.Where(c => char.IsAsciiDigit(c) || c == mark)).Replace(mark, '.');

        // Moving the exponent, unlike dividing, gives 12.3% exactly the value of 0.123.
        double size = double.Parse(Unit(cell) == '%' ? digits + "e-2" : digits, CultureInfo.InvariantCulture);
        return cell.AsSpan().ContainsAny("-−(") ? -size : size;
    }

    // Groups must be whole, so that 1,5 is never fifteen. Indian groups have two digits, but for the last.
    [GeneratedRegex(Before + @"(?:(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}|" + Spaced + @")(?:\.[0-9]*)?|\.[0-9]+)" + After)]
    private static partial Regex WithPoint();

    [GeneratedRegex(Before + @"(?:(?:[1-9][0-9]{0,2}(?:\.[0-9]{3})+|" + Spaced + @")(?:,[0-9]+)?|,[0-9]+)" + After)]
    private static partial Regex WithComma();
}
