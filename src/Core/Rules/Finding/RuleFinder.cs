using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Finds a table's rules, and leaves out those that follow from others.</summary>
internal static class RuleFinder
{
    /// <summary>The search takes time with the square of the columns, so past this many only some are searched.</summary>
    private const int MostColumns = 256;

    /// <summary>Every row is checked against every rule, and nobody reads more than these of one kind.</summary>
    private const int MostRulesOfKind = 300;

    public static RuleSet Find(RuleTable table, IReadOnlyList<string> ignored, TrainingContext context)
    {
        Action done = context.StartStage("Finding the rules", 4);
        int[] searched = Shortlist(table, context);
        int[] numbers = [.. searched.Where(column => !table.Columns[column].IsCategory)];
        SignRule[] signs = [.. BoundaryFinder.Signs(table, numbers, context).Cast<SignRule>()];
        EquationRule[] equations = EquationFinder.Find(table, numbers, context);
        done();
        bool AreEquated(int a, int b) => equations.Any(rule => rule.Indices.Length == 2 && rule.Indices.Contains(a) && rule.Indices.Contains(b));
        OrderRule[] orders = WithoutShortcuts(
            BoundaryFinder.Orders(table, numbers, context).Where(order => !AreEquated(order.Upper, order.Lower) && !FollowsFrom(order, equations, signs)));
        done();

        int mostValues = Math.Min(TableLimits.MostCategories, table.RowCount / 2);
        CodedColumn[] coded = [.. context.Map(searched.Length, i => CodedColumn.Of(searched[i], table[searched[i]], mostValues)).OfType<CodedColumn>()];
        LookUpRule[] lookUps = LookUpFinder.Find(table, coded, context);
        done();

        HashSet<(int, int)> looked = [.. lookUps.SelectMany(rule => ((int, int)[])[(rule.Key, rule.Fixed), (rule.Fixed, rule.Key)])];
        TableRule[] never = NeverTogetherFinder.Find(table, searched, coded, (a, b) => looked.Contains((a, b)) || AreEquated(a, b), context);
        done();

        TableRule[][] kinds = [equations, orders, WithoutShortcuts(lookUps.Where(rule => !AreEquated(rule.Key, rule.Fixed))), never, signs];
        TableRule[] found = [.. kinds.SelectMany(kind => Limit(kind, context))];
        return new(table.Columns, Without(found, ignored, context));
    }

    /// <summary>The columns to search, by name, so that their order in the table changes nothing.</summary>
    private static int[] Shortlist(RuleTable table, TrainingContext context)
    {
        IEnumerable<int> columns = Enumerable.Range(0, table.Columns.Length).OrderBy(column => table.Columns[column].Name, StringComparer.Ordinal);
        if (table.Columns.Length <= MostColumns)
            return [.. columns];
        // What people type and compute has a step or categories. Measurements and embeddings have neither, and few rules.
        bool IsTyped(int column) => table.Columns[column].IsCategory || table.Columns[column].Step > 0;
        context.Warn(Invariant($"Rules are searched for among {MostColumns} of the {table.Columns.Length:N0} columns: ")
            + "categories and stepped numbers first. To search others, use fewer columns.");
        HashSet<int> chosen = [.. Enumerable.Range(0, table.Columns.Length).OrderByDescending(IsTyped).Take(MostColumns)];
        return [.. columns.Where(chosen.Contains)];
    }

    /// <summary>Whether an order is that of a total and one of its parts, when no part is ever negative.</summary>
    private static bool FollowsFrom(OrderRule order, EquationRule[] equations, SignRule[] signs)
    {
        bool IsNeverNegative(int column) => signs.Any(sign => sign.IsPositive && sign.Indices[0] == column);
        bool OnlyAdds(Term term) => term.Weight > 0 && (term.Column == order.Lower || IsNeverNegative(term.Column));
        bool IsTotal(EquationRule rule) =>
            rule is { Kind: RuleKind.Sum, Formula.Constant: >= 0 } && rule.Target == order.Upper && rule.Indices.Contains(order.Lower);
        return equations.Any(rule => IsTotal(rule) && rule.Formula.Terms.All(OnlyAdds) && rule.CheckedRows >= order.CheckedRows);
    }

    /// <summary>Drops a rule from a to c if there are rules from a to b and from b to c, which apply to as many rows.</summary>
    private static T[] WithoutShortcuts<T>(IEnumerable<T> found)
        where T : TableRule
    {
        Dictionary<(int From, int To), T> rules = found.ToDictionary(rule => (rule.Indices[0], rule.Indices[1]));
        ILookup<int, T> leaving = rules.Values.ToLookup(rule => rule.Indices[0]);
        bool IsShortcut(T rule) => leaving[rule.Indices[0]].Any(first => first.CheckedRows >= rule.CheckedRows
            && rules.TryGetValue((first.Indices[1], rule.Indices[1]), out T? second) && second.CheckedRows >= rule.CheckedRows);
        return [.. rules.Values.Where(rule => !IsShortcut(rule))];
    }

    private static IEnumerable<TableRule> Limit(TableRule[] rules, TrainingContext context)
    {
        if (rules.Length > MostRulesOfKind)
        {
            context.Warn(Invariant($"The table has {rules.Length:N0} rules of kind {rules[0].Kind}, ")
                + Invariant($"and only the {MostRulesOfKind} that are broken least are kept."));
        }

        return rules.OrderBy(rule => rule.BrokenRows).Take(MostRulesOfKind).OrderBy(rule => rule.Name, StringComparer.Ordinal);
    }

    private static TableRule[] Without(TableRule[] rules, IReadOnlyList<string> ignored, TrainingContext context)
    {
        // The whole printed line is taken too, though its counts may have changed since.
        static bool Names(string entry, TableRule rule) => entry.StartsWith(rule.Name, StringComparison.OrdinalIgnoreCase)
            && entry[rule.Name.Length..] is "" or [' ', '(', ..] or [':' or ',', ..];
        foreach (string entry in ignored.Where(entry => !rules.Any(rule => Names(entry.Trim(), rule))))
            context.Warn($"IgnoredRules has \"{entry}\", but no such rule was found. Give a rule's name as it is printed, or remove the entry.");
        return [.. rules.Where(rule => !ignored.Any(entry => Names(entry.Trim(), rule)))];
    }
}
