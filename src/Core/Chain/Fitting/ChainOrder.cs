namespace MLNet.TreeFlow;

/// <summary>Chooses the order of a chain, from what the columns are and never from their order in the table.</summary>
internal static class ChainOrder
{
    /// <summary>
    /// Times come first, then the coarse columns and then the fine ones, so that a rare class is known before the numbers that
    /// differ in it. A column that a rule settles waits for the rule's other columns.
    /// </summary>
    public static int[] Of(ChainData data, ColumnCoder[] coders, RuleSet rules, IEnumerable<int> chained)
    {
        List<int> waiting = chained
            .OrderBy(column => Coarseness(data, coders[column], column))
            .ThenBy(column => rules.Columns[column].Name, StringComparer.Ordinal)
            .ToList();
        Dictionary<int, HashSet<int>> needs = Needs(rules, waiting);
        List<int> order = [];
        while (waiting.Count > 0)
        {
            int next = waiting.First(column => needs[column].Count == 0);
            waiting.Remove(next);
            order.Add(next);
            foreach (HashSet<int> others in needs.Values)
                others.Remove(next);
        }

        return [.. order];
    }

    private static (int Kind, double Measure) Coarseness(ChainData data, ColumnCoder coder, int column)
    {
        const int SampledRows = 4096;
        double[] sample = data[column][..Math.Min(SampledRows, data.RowCount)];

        // A time that is always there can anchor one that is not, and an earlier one a later.
        if (data.Table.Columns[column].IsDate)
            return (coder.HadMissing ? 1 : 0, sample.Where(double.IsFinite).DefaultIfEmpty().Average());
        return coder.HasBody ? (3, sample.Distinct().Count()) : (2, coder.CellCount);
    }

    /// <summary>The columns that each must wait for. A rule that would make a circle asks for nothing.</summary>
    private static Dictionary<int, HashSet<int>> Needs(RuleSet rules, List<int> chained)
    {
        Dictionary<int, HashSet<int>> needs = chained.ToDictionary(column => column, _ => new HashSet<int>());
        bool Awaits(int column, int other, HashSet<int> seen) => column == other || (seen.Add(column) && needs[column].Any(next => Awaits(next, other, seen)));
        bool TrySettle(int column, TableRule rule)
        {
            int[] others = [.. rule.Indices.Where(other => other != column && needs.ContainsKey(other))];
            if (!needs.TryGetValue(column, out HashSet<int>? own) || others.Any(other => Awaits(other, column, [])))
                return false;

            own.UnionWith(others);
            return true;
        }

        // Each equation settles a column of its own: the one that it gives, or else its finest term. A sum is easier to turn round.
        HashSet<int> settled = [];
        foreach (EquationRule rule in rules.Rules.OfType<EquationRule>().OrderBy(rule => !rule.Formula.IsProduct))
        {
            IEnumerable<int> choices = rule.Indices.Skip(1).OrderByDescending(chained.IndexOf).Prepend(rule.Target).Except(settled);
            settled.UnionWith([.. choices.Where(column => TrySettle(column, rule)).Take(1)]);
        }

        foreach (LookUpRule rule in rules.Rules.OfType<LookUpRule>())
            TrySettle(rule.Fixed, rule);
        return needs;
    }
}
