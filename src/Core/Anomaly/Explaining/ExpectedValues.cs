using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>What is usual in one cell, given the rest of its row: a range that about 95% of such numbers lie in, some single values, or both.</summary>
public sealed class ExpectedValues
{
    private const int MostNamed = 3;

    private readonly string _text;

    /// <param name="categories">The single values, likeliest first.</param>
    /// <param name="range">The range, or null.</param>
    /// <param name="textOf">Puts a number in words.</param>
    /// <param name="quotes">Whether the single values are names.</param>
    internal ExpectedValues(string[] categories, ValueBounds? range, Func<double, string> textOf, bool quotes = false)
    {
        Categories = categories.AsReadOnly();
        Lower = range?.Minimum;
        Upper = range?.Maximum;

        List<string> parts = [.. categories.Take(MostNamed).Select(category => quotes && category != ValueText.Missing ? $"'{category}'" : category)];
        if (categories.Length > MostNamed)
            parts.Add(categories.Length == MostNamed + 1 ? "one other" : Invariant($"one of {categories.Length - MostNamed:N0} others"));
        if (range is var (lower, upper))
            parts.Add(textOf(lower) == textOf(upper) ? textOf(lower) : $"{textOf(lower)} to {textOf(upper)}");
        _text = parts.Count > 1 ? $"{string.Join(", ", parts[..^1])} or {parts[^1]}" : parts.FirstOrDefault("");
    }

    /// <summary>The low end of the range, or null if there is none. A time is in seconds: since 1970, since midnight, or since another time.</summary>
    public double? Lower { get; }

    /// <summary>The high end of the range, or null if there is none.</summary>
    public double? Upper { get; }

    /// <summary>The usual categories, likeliest first. For a number, any usual values outside the range, such as "0" or "missing".</summary>
    public IReadOnlyList<string> Categories { get; }

    /// <summary>For example, "0.00 to 6.50", or "'cash' or 'card'". Empty if the training rows have no usual value.</summary>
    public override string ToString() => _text;
}
