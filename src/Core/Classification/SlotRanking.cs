namespace MLNet.TreeFlow;

/// <summary>The slots that vary, from the most evidence down.</summary>
/// <param name="Slots">The slots.</param>
/// <param name="Evidence">Each one's log Bayes factor.</param>
/// <param name="Inclusions">Each one's probability of mattering.</param>
internal sealed record SlotRanking(int[] Slots, double[] Evidence, double[] Inclusions)
{
    // A slot below either would add little but noise, size and time. Rare words have evidence near 0, and there are very many.
    private const double LeastInclusion = 0.01;
    private const double LeastEvidence = 1;

    /// <summary>How many of the first slots may vote. The best always may.</summary>
    public int VoterCount { get; } =
        Enumerable.Range(0, Slots.Length).TakeWhile(i => i == 0 || (Inclusions[i] >= LeastInclusion && Evidence[i] >= LeastEvidence)).Count();

    public static SlotRanking Of(Table features, ClassLabels labels, ColumnEvidence evidence, TrainingContext context)
    {
        SlotMeasure[] measures = Screener.Measure(features, labels, evidence, context);
        int[] slots = [.. Enumerable.Range(0, measures.Length).Where(slot => !measures[slot].IsConstant)];
        double[] logs = Array.ConvertAll(slots, slot => measures[slot].Evidence);
        double[] inclusions = InclusionProbabilities.Of(logs, slots.Length);
        int[] order = [.. Enumerable.Range(0, slots.Length).OrderByDescending(i => logs[i])];
        return new(Arrays.Gather(slots, order), Arrays.Gather(logs, order), Arrays.Gather(inclusions, order));
    }

    /// <summary>The first so many slots as voters.</summary>
    public Voter[] Voters(int count, Table features, ClassLabels labels, TrainingContext context)
    {
        int[] slots = Slots[..Math.Min(count, VoterCount)];
        Table table = features.Pick(slots);
        var voters = new Voter[slots.Length];
        Screener.ForEachColumn(table, labels, "Counting the classes in each kept slot", context, (i, column) =>
            voters[i] = new(slots[i], Evidence[i], Inclusions[i], ClassCells.Of(column)));
        return voters;
    }
}
