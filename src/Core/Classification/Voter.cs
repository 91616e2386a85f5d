namespace MLNet.TreeFlow;

/// <summary>A slot that passed the screening, with all that is needed to fit its vote at any smoothing.</summary>
internal sealed record Voter(int Slot, double Evidence, double Inclusion, ClassCells Cells)
{
    // A slot below either would add little but noise, size and time. Rare words have evidence near 0, and there are very many.
    private const double LeastInclusion = 0.01;
    private const double LeastEvidence = 1;

    /// <summary>The slots that matter, in order. The best slot that varies is always among them.</summary>
    public static Voter[] Select(Table features, ClassLabels labels, ColumnEvidence evidence, TrainingContext context)
    {
        SlotMeasure[] measures = Screener.Measure(features, labels, evidence, context);
        int[] slots = [.. Enumerable.Range(0, measures.Length).Where(slot => !measures[slot].IsConstant)];
        double[] logs = Array.ConvertAll(slots, slot => measures[slot].Evidence), inclusions = InclusionProbabilities.Of(logs, slots.Length);
        int best = logs.Length == 0 ? -1 : Array.IndexOf(logs, logs.Max());
        int[] kept = [.. Enumerable.Range(0, slots.Length).Where(i => i == best || (inclusions[i] >= LeastInclusion && logs[i] >= LeastEvidence))];

        int[] keptSlots = Arrays.Gather(slots, kept);
        var table = new Table(Arrays.Gather(features.Slots, keptSlots), Arrays.Gather(features.Values, keptSlots), features.RowCount);
        var voters = new Voter[kept.Length];
        Screener.ForEachColumn(table, labels, "Counting the classes in each kept slot", context, (i, column) =>
            voters[i] = new(keptSlots[i], logs[kept[i]], inclusions[kept[i]], ClassCells.Of(column)));
        return voters;
    }
}
