namespace MLNet.TreeFlow;

/// <summary>Measures a table's slots against the classes, judging each time by whichever of its parts tells most.</summary>
internal static class TimeScreening
{
    /// <summary>Returns each slot's measure, the name of the part that a time was judged by, and the table with that part in the time's place.</summary>
    public static (SlotMeasure[] Measures, Dictionary<int, string> Parts, Table Judged) Measure(
        Table features, ClassLabels labels, ColumnEvidence evidence, TrainingContext context)
    {
        var expansion = RowExpansion.ForPredicting(features);
        Table expanded = expansion.Apply(features);
        SlotMeasure[] all = Screener.Measure(expanded, labels, evidence, context);
        if (expansion.Count == expansion.InputCount)
            return (all, [], features);

        SlotMeasure[] measures = all[..expansion.InputCount];
        Table judged = features with { Slots = [.. features.Slots], Values = [.. features.Values] };
        var names = new Dictionary<int, string>();
        // A gap speaks for both of its times, since neither is of use without the other.
        ILookup<int, int> partsOfTime = Enumerable.Range(0, expansion.Count).Where(part => expansion.DerivedAt(part) is not null && !all[part].IsConstant)
            .SelectMany(part => ((int[])[expansion.DerivedAt(part)!.Slot, expansion.DerivedAt(part)!.OtherSlot]).Distinct(), (part, slot) => (part, slot))
            .ToLookup(link => link.slot, link => link.part);
        foreach (IGrouping<int, int> parts in partsOfTime)
        {
            int slot = parts.Key;
            int best = parts.MaxBy(part => all[part].Evidence);
            // Any one part may be the one that matters, so their Bayes factors are averaged.
            measures[slot] = all[best] with { Evidence = Softmax.LogMean([.. parts.Select(part => all[part].Evidence)]) };
            judged.Slots[slot] = features.Slots[slot] with { Type = expanded.Slots[best].Type };
            judged.Values[slot] = expanded.Values[best];
            DerivedSlot derived = expansion.DerivedAt(best)!;
            string? name = derived.Slot == slot ? derived.PartName(other => features.Slots[other].Name) : $"time until {features.Slots[derived.Slot].Name}";
            if (name is not null)
                names[slot] = name;
        }
        return (measures, names, judged);
    }
}
