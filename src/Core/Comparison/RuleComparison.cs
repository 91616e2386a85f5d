namespace MLNet.TreeFlow;

/// <summary>Finds the rules of the reference, and counts the current rows that break them.</summary>
internal static class RuleComparison
{
    /// <summary>Wider inputs are vectors of measurements, in which rules are few and slow to find.</summary>
    private const int MostColumns = 100;

    /// <summary>A smaller reference would keep too many rules by chance.</summary>
    private const int FewestRows = 30;

    /// <summary>So many rows of each sample are checked.</summary>
    private const int MostRows = 200_000;

    /// <summary>The rules that are broken beyond chance, and those that the reference never broke and some current rows do.</summary>
    public static RuleDrift[] Run(
        Table reference, Table current, SlotPair[] pairs, RegionEvidence evidence, double level, double minimumEffect, TrainingContext context)
    {
        if (pairs.Length is 0 or > MostColumns || reference.RowCount < FewestRows)
            return [];
        context = context.Nested(context.Seed);
        var (before, now) = Align(reference, current, pairs);
        var options = new RuleOptions();
        ColumnSource[] sources = ColumnSource.Of(before, options, context);
        ColumnCoder[] coders = EncodedTable.Of(before, sources, modelsGaps: false, context).Encoding.Coders;
        int[] Rows(Table table) => [.. EncodedTable.RowOrder(table, context).Take(MostRows)];
        var learned = new RuleTable(before, sources, coders, Rows(before));
        TableRule[] rules = AlarmRules.Of(RuleFinder.Find(learned, [], context), learned, context).Rules;
        var tested = new RuleTable(now, [.. sources.Select(source => source with { Table = now })], coders, Rows(now));

        RuleDrift Check(TableRule rule)
        {
            var (rows, broken) = tested.Count(rule, tested.RowCount);
            double share = (double)broken / Math.Max(rows, 1);
            double rise = share - (1 - rule.ShareKept);

            // A rule was chosen for how well the reference keeps it, so that is charged one more break.
            var breaks = new RowCounts(Math.Min(rule.BrokenRows + 1, rule.CheckedRows), broken);
            bool isSure = rise > 0 && evidence.LogBayesFactor(breaks, new(rule.CheckedRows, rows)) >= Math.Log(rules.Length / level);
            return new(rule) { BrokenRowCount = broken, CurrentShare = share, Drifted = isSure && rise >= minimumEffect };
        }

        return
        [
            .. context.Map(rules.Length, i => Check(rules[i]))
                .Where(found => found.Drifted || found is { BrokenRowCount: > 0, Rule: { BrokenRows: 0, Kind: not RuleKind.NeverTogether } })
                .OrderByDescending(found => found.CurrentShare),
        ];
    }

    /// <summary>The two samples with the same slots, and the same codes for their categories.</summary>
    private static (Table Before, Table Now) Align(Table reference, Table current, SlotPair[] pairs)
    {
        List<Slot> slots = [];
        List<SlotValues> before = [];
        List<SlotValues> now = [];
        var values = new double[reference.RowCount + current.RowCount];
        foreach (SlotPair pair in pairs)
        {
            var (pooled, categories) = pair.Pool(reference, current);
            pooled.CopyTo(values);
            slots.Add(reference.Slots[pair.Reference] with { Name = pair.Name, Categories = categories ?? [] });
            before.Add(SlotValues.Of(values.AsSpan(0, reference.RowCount)));
            now.Add(SlotValues.Of(values.AsSpan(reference.RowCount)));
        }

        return (new([.. slots], [.. before], reference.RowCount), new([.. slots], [.. now], current.RowCount));
    }
}
