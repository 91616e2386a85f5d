namespace MLNet.TreeFlow.Cli;

/// <summary>A model's categories for one column, which a cell may spell in another letter case or with other spaces.</summary>
internal sealed class KnownCategories(IReadOnlyCollection<string> names)
{
    private readonly HashSet<string> _names = new(names, StringComparer.Ordinal);

    private readonly Dictionary<string, string> _onlyFits = names.Distinct().GroupBy(Spellings.Key)
        .Where(alike => alike.Count() == 1).ToDictionary(alike => alike.Key, alike => alike.First());

    public bool Contains(string text) => _names.Contains(text);

    /// <summary>The one category that a cell can mean, or else the cell itself.</summary>
    public string Spell(string cell) => _names.Contains(cell) ? cell : _onlyFits.GetValueOrDefault(Spellings.Key(cell), cell);
}
