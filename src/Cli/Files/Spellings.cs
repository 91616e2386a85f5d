namespace MLNet.TreeFlow.Cli;

/// <summary>The different texts of a column, with their numbers of cells, for as long as they are few and short enough to be categories.</summary>
internal sealed class Spellings
{
    private const int MostTexts = 20_000;
    private const int LongestText = 200;
    private const int MostShown = 3;

    private readonly Dictionary<string, long> _counts = new(StringComparer.Ordinal);

    public IReadOnlyDictionary<string, long> Counts => _counts;

    /// <summary>What two texts share if they differ only in letter case and spaces.</summary>
    public static string Key(string text) => CellText.Name(text).ToUpperInvariant();

    /// <summary>The first few of some phrases, and how many more there are.</summary>
    public static string Some(IReadOnlyCollection<string> phrases)
    {
        string first = string.Join("; ", phrases.Take(MostShown));
        return phrases.Count > MostShown ? FormattableString.Invariant($"{first}; and {phrases.Count - MostShown:N0} more") : first;
    }

    /// <summary>A text and its number of cells, as a message shows them.</summary>
    public static string WithCount(KeyValuePair<string, long> count) => FormattableString.Invariant($"{CellText.Quote(count.Key)} ({count.Value:N0})");

    public void Add(string cell)
    {
        if (_counts.TryGetValue(cell, out long count) || (_counts.Count < MostTexts && cell.Length <= LongestText))
            _counts[cell] = count + 1;
    }

    /// <summary>Each set of texts that differ only in letter case and spaces, in words.</summary>
    public string[] Variants() =>
    [
        .. _counts.GroupBy(count => Key(count.Key)).Where(alike => alike.Count() > 1).OrderByDescending(alike => alike.Sum(count => count.Value))
            .Select(alike => string.Join(" and ", alike.Take(MostShown).Select(WithCount))),
    ];
}
