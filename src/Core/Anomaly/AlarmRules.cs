namespace MLNet.TreeFlow;

/// <summary>
/// Chooses the rules that may raise an alarm by themselves. A table of many related columns has rules that barely hold, and sound
/// rows would break one or another of those too often.
/// </summary>
internal static class AlarmRules
{
    /// <summary>A rule is firm if shuffling a column breaks it in this share of the rows, or this many times as often as the rows do.</summary>
    private const double FirmShare = 0.25;
    private const double FirmContrast = 100;

    /// <summary>The other rules may together be expected to flag this share of new rows, or so many rows of a small table.</summary>
    private const double BudgetShare = 0.002;
    private const double LeastBudget = 3;

    public static RuleSet Of(RuleSet found, RuleTable table, TrainingContext context)
    {
        TableRule[] relations = Array.FindAll(found.Rules, rule => rule.Kind != RuleKind.Sign);
        int[] shuffledBreaks = context.Map(relations.Length, i => table.Count(relations[i], table.RowCount, shuffled: relations[i].Indices[0]).Broken);
        static double Contrast(TableRule rule, int breaks) => breaks / (rule.BrokenRows + 1.0);

        double budget = Math.Max(BudgetShare * table.RowCount, LeastBudget);
        HashSet<TableRule> weak = [];
        foreach (var (rule, breaks) in relations.Zip(shuffledBreaks).OrderByDescending(entry => Contrast(entry.First, entry.Second)))
        {
            if (breaks >= FirmShare * rule.CheckedRows || Contrast(rule, breaks) >= FirmContrast)
                continue;

            // A rule that was only just found may well break in the next row, though it has not yet.
            budget -= rule.BrokenRows + 1;
            if (budget < 0)
                weak.Add(rule);
        }

        if (weak.Count > 0)
        {
            context.Info($"{weak.Count} rules that barely hold raise no alarm by themselves, such as \"{weak.First().Name}\". "
                + "The checks on each cell still weigh them.");
        }

        return new(found.Columns, Array.FindAll(found.Rules, rule => !weak.Contains(rule)));
    }
}
