using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>
/// Merges a row and its copies, from a join or from oversampling, into one weighted row. Left alone they would count as fresh
/// evidence, and fall on both sides of every held-out split. Rows that recur about as often as chance would have it stay.
/// </summary>
internal static class CopiedRows
{
    /// <summary>Where rows recur more often than this on average, the table is a short list of things that keep happening.</summary>
    private const int MostCopiesOnAverage = 20;

    /// <summary>Unless they are records of so many free measurements that chance would repeat one less often than this.</summary>
    private const double NoChance = 1e-9;

    /// <summary>The same where one category fixes the whole row, as a product does in a list of sales with nothing else in it.</summary>
    private const int MostCopiesOfKeyedRows = 5;

    /// <summary>A few rows that each recur more than <see cref="MostCopiesOnAverage"/> times are real, such as a row of defaults.</summary>
    private const int MostStandardRows = 4;

    /// <summary>A row is isolated if chance would repeat it less often than this.</summary>
    private const double IsolatedChance = 0.05;

    /// <summary>The whole table is taken to be copied if this many of its isolated rows recur, and this share of them.</summary>
    private const int FewestRecurring = 8;
    private const double LeastRecurringShare = 0.15;

    /// <summary>It is also if no row occurs once, and this many occur the least number of times.</summary>
    private const int FewestAtCommonFactor = 30;

    /// <summary>Related columns can make a repeat this many times likelier than it is estimated to be.</summary>
    private const double Caution = 1000;

    /// <summary>Otherwise a row has copies only if chance, with that caution, gives so many repeats less often than this.</summary>
    private const double Unlikely = 1e-3;

    /// <summary>Fewer copies than this share of the rows change no result, and are only logged.</summary>
    private const double WarnedShare = 0.01;

    /// <summary>Compares the rows in all their slots, or in the given ones. Identifiers never count.</summary>
    public static Table Merge(Table table, TrainingContext context, IEnumerable<int>? slots = null, string rowsName = "rows")
    {
        int[] compared = [.. (slots ?? Enumerable.Range(0, table.Slots.Length)).Where(slot => !Identifies(table, slot, table.RowCount))];

        // How often a lone category recurs is all that there is to learn of it.
        bool isLoneCategory = compared is [var only] && table.Slots[only].Type == SlotType.Category;
        if (isLoneCategory || RowGroups.Of(table, compared) is not { } groups)
            return table;
        double[] expected = ChanceRepeats.Expected(table, groups);
        if (IsShortList(table, groups, expected))
            return table;
        int[] kept = RowsToKeep(groups, expected);
        int copies = table.RowCount - kept.Sum();
        if (copies == 0 || kept.Sum() < TableLimits.FewestRows)
            return table;

        string message = Invariant($"{copies:N0} of the {table.RowCount:N0} {rowsName} are exact copies of others, far more than chance gives. ")
            + "A row and its copies count as one row with their total weight. Check for a join or oversampling that repeats rows.";
        if (copies >= WarnedShare * table.RowCount)
            context.Warn(message);
        else
            context.Info(message);
        return Keep(table, groups, kept);
    }

    private static bool Identifies(Table table, int slot, int rows) =>
        table.Slots[slot] is { Type: SlotType.Category, Categories.Count: var names }
        && ColumnInference.LooksLikeIdentifier(names, rows)
        && ColumnInference.LooksLikeIdentifier(table.Read(slot).Distinct().Count(), rows);

    private static bool IsShortList(Table table, RowGroups groups, double[] expected)
    {
        double meanSize = (double)table.RowCount / groups.Count;
        bool areRecords = groups.Count >= FewestAtCommonFactor && expected.Max() < NoChance;
        return (meanSize > MostCopiesOnAverage && !areRecords)
            || (meanSize > MostCopiesOfKeyedRows && groups.Slots.Any(slot => Identifies(table, slot, groups.Count)));
    }

    /// <summary>For each set of equal rows, how many are real observations.</summary>
    private static int[] RowsToKeep(RowGroups groups, double[] expected)
    {
        bool hasStandardRows = groups.Sizes.Count(size => size > MostCopiesOnAverage) <= MostStandardRows;
        bool IsStandard(int group) => hasStandardRows && groups.Sizes[group] > MostCopiesOnAverage;

        // A row's neighbours are copied as often as it is, which must not pass for a crowd.
        int commonFactor = CommonFactor(groups.Sizes);
        bool IsIsolated(int group) => expected[group] < IsolatedChance * commonFactor && !IsStandard(group);
        int[] isolated = [.. Enumerable.Range(0, groups.Count).Where(IsIsolated).Select(group => groups.Sizes[group])];
        int recurring = isolated.Count(size => size > 1);
        bool isCopied = recurring >= FewestRecurring && recurring >= LeastRecurringShare * isolated.Length;
        double copiesOfEach = isCopied ? isolated.Average() : MeanCopies(groups, expected, commonFactor);

        return [.. groups.Sizes.Select((size, group) =>
        {
            bool isBeyondChance = !IsStandard(group) && Math.Pow(Caution * expected[group], size - 1) < Unlikely;
            bool isOneRow = isBeyondChance || (isCopied && IsIsolated(group));
            return isOneRow ? 1 : Math.Max(1, (int)Math.Round(size / copiesOfEach));
        })];
    }

    /// <summary>Where rows are copied unevenly, those that chance repeats least show how often on average.</summary>
    private static double MeanCopies(RowGroups groups, double[] expected, int commonFactor) => groups.Sizes.All(size => size % commonFactor == 0)
        ? commonFactor
        : Enumerable.Range(0, groups.Count).OrderBy(group => expected[group]).Take(groups.Count / 4).Average(group => groups.Sizes[group]);

    /// <summary>Chance never gives many rows that occur three times and none that occur twice, so that shows a table to be copied throughout.</summary>
    private static int CommonFactor(int[] sizes)
    {
        int least = sizes.Min();
        return sizes.Count(size => size == least) >= FewestAtCommonFactor ? least : 1;
    }

    private static Table Keep(Table table, RowGroups groups, int[] kept)
    {
        var totals = new double[groups.Count];
        var taken = new int[groups.Count];
        List<int> rows = [];
        foreach (var (row, group) in groups.GroupOfRow.Index())
        {
            totals[group] += table.Weights?[row] ?? 1;
            if (taken[group]++ < kept[group])
                rows.Add(row);
        }
        double[] weights = [.. rows.Select(row => groups.GroupOfRow[row]).Select(group => totals[group] / kept[group])];
        return table.Take([.. rows], weights) with { CopiesOfEachRow = (double)table.RowCount / rows.Count };
    }
}
