using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary>Sets a file's text against a model's categories, and says where the two differ.</summary>
internal static class CategoryCheck
{
    /// <summary>The column, read as the model spells its categories. A notice tells of each cell that this changes.</summary>
    public static FileColumn Match(Invocation run, DataFile file, FileColumn column, IReadOnlyList<string> names, bool isWatched)
    {
        if (names.Count == 0)
            return column;
        var known = new KnownCategories(names);
        string[] changed =
        [
            .. file.SpellingsOf(column).Counts.Where(count => known.Spell(count.Key) != count.Key).OrderByDescending(count => count.Value)
                .Select(count => Invariant($"{CellText.Quote(count.Key)} as {CellText.Quote(known.Spell(count.Key))} ({count.Value:N0})")),
        ];
        if (changed.Length > 0)
            run.Notice($"Column '{column.Name}' is read as the model spells its categories: {Spellings.Some(changed)}.");
        FileColumn matched = column with { Categories = known };
        if (!isWatched)
            TellOfNewValues(run, file, matched, known);
        return matched;
    }

    /// <summary>ML.NET's own encoders turn a new value into zeros without a word, before the library can see it.</summary>
    private static void TellOfNewValues(Invocation run, DataFile file, FileColumn column, KnownCategories known)
    {
        IDataView view = file.View([(column, column.Name, TextDataViewType.Instance)]);
        var unknown = new Spellings();
        long count = 0;
        long missing = 0;
        foreach (string text in view.GetColumn<string>(column.Name).Where(text => !known.Contains(text)))
        {
            if (text.Length == 0)
            {
                missing++;
                continue;
            }
            unknown.Add(text);
            count++;
        }
        string[] commonest = [.. unknown.Counts.OrderByDescending(value => value.Value).Select(Spellings.WithCount)];
        List<string> kinds = [];
        if (count > 0)
            kinds.Add(Invariant($"a value that training never had in {count:N0} rows: {Spellings.Some(commonest)}"));
        if (missing > 0)
            kinds.Add(Invariant($"a missing value in {missing:N0} rows"));
        if (kinds.Count > 0)
        {
            run.Warn($"Column '{column.Name}' has {string.Join(", and ", kinds)}. "
                + "This model reads those as none of its categories, and is too sure of them. Fit it again.");
        }
    }
}
