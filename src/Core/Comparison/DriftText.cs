using System.Globalization;

namespace MLNet.TreeFlow;

/// <summary>Values and shares as a report prints them, the same in every culture.</summary>
internal static class DriftText
{
    /// <summary>A list names so many categories and counts the rest, so that it fits on a line.</summary>
    private const int MostCategoriesListed = 5;

    /// <summary>A number is shown to at least so many digits, and to no more than its type holds.</summary>
    private const int FewestDigits = 4;
    private const int DigitsOfSingle = 7;
    private const int DigitsOfDouble = 16;

    /// <summary>So many leading digits of a range's width can be read from its ends.</summary>
    private const int DigitsOfWidth = 3;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static string Percent(double share) => share switch
    {
        > 0 and < 0.0001 => "under 0.01%",
        > 0 and < 0.001 => share.ToString("0.##%", Invariant),
        > 0.999 and < 1 => "over 99.9%",
        _ => share.ToString("0.#%", Invariant),
    };

    public static string Probability(double probability) => probability > 0.999 ? "over 0.999" : probability.ToString("0.000", Invariant);

    public static string List(IReadOnlyList<string> categories, string conjunction = "or") =>
        string.Join(", ", categories.Take(MostCategoriesListed).Select(name => $"'{name.ReplaceLineEndings(" ")}'"))
        + (categories.Count > MostCategoriesListed ? string.Create(Invariant, $" {conjunction} {categories.Count - MostCategoriesListed:N0} more") : "");

    public static string Range(object lower, object upper)
    {
        string Text(object value) => value switch
        {
            double number => Number(number, (double)upper - (double)lower),
            DateTime time => Date(time, (DateTime)upper - (DateTime)lower),
            DateTimeOffset time => Date(time.UtcDateTime, (DateTimeOffset)upper - (DateTimeOffset)lower) + " UTC",
            _ => ((TimeSpan)value).ToString("c"),
        };
        return lower.Equals(upper) ? $"is {Text(lower)}" : $"{Text(lower)} to {Text(upper)}";
    }

    private static string Date(DateTime time, TimeSpan width) => time.ToString(
        time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : width.TotalMinutes >= 1 ? "yyyy-MM-dd HH:mm:ss" : "yyyy-MM-dd HH:mm:ss.FFFFFF", Invariant);

    /// <summary>Keeps the whole part, and enough digits to show how wide the range is.</summary>
    private static string Number(double value, double width)
    {
        if (value == 0 || !double.IsFinite(value))
            return (value + 0.0).ToString(Invariant);
        double size = Math.Floor(Math.Log10(Math.Abs(value))) + 1;
        double needed = Math.Max(size < DigitsOfDouble ? size : 0, size + (DigitsOfWidth - 1) - Math.Floor(Math.Log10(width)));
        bool isSingle = (float)value == value && size <= DigitsOfSingle;
        int digits = (int)Math.Clamp(needed, FewestDigits, isSingle ? DigitsOfSingle : DigitsOfDouble);
        return value.ToString("G" + digits.ToString(Invariant), Invariant);
    }
}
