namespace MLNet.TreeFlow;

/// <summary>Tells whether one slot alone all but fixes the label, as a column does that was filled in after the outcome was known.</summary>
internal static class Giveaway
{
    /// <summary>With fewer rows a slot may follow the label by chance, and more than the most would only cost time.</summary>
    private const int FewestRows = 30;
    private const int MostRows = 20_000;

    /// <summary>Neighbours in the slot's order may differ in label by this share of what any two rows do.</summary>
    private const double LargestShare = 0.03;

    public static bool Holds(Table features, int slot, Table label, TrainingContext context)
    {
        if (features.RowCount < FewestRows)
            return false;
        int[] rows = [.. context.Draws(SeedStream.GiveawayRows).Permutation(features.RowCount).Take(MostRows)];
        double[] values = Arrays.Gather(features.Read(slot), rows);
        float[] ranks = MiddleRanks.Of(Arrays.Gather(label.Read(0), rows));
        bool hasClasses = label.Slots[0].Type == SlotType.Category;
        double Distance(int a, int b) => hasClasses ? (ranks[a] == ranks[b] ? 0 : 1) : Math.Abs(ranks[a] - ranks[b]);
        IEnumerable<int> places = Enumerable.Range(0, rows.Length);
        double usual = places.Skip(1).Average(i => Distance(i - 1, i));

        int[] sorted = [.. places.OrderBy(i => values[i])];
        (int First, int Second)[] pairs = [.. sorted.Zip(sorted.Skip(1))];
        if (features.Slots[slot].Type == SlotType.Category)
        {
            // Only rows of one category are neighbours, and an identifier has too few of those to tell.
            pairs = Array.FindAll(pairs, pair => values[pair.First].Equals(values[pair.Second]));
            return 2 * pairs.Length >= rows.Length && pairs.Average(pair => Distance(pair.First, pair.Second)) <= LargestShare * usual;
        }

        // Even a copy of the label must step from its least value to its greatest.
        double steps = hasClasses ? ranks.Distinct().Count() - 1 : ranks.Max() - ranks.Min();
        return pairs.Sum(pair => Distance(pair.First, pair.Second)) - steps <= LargestShare * usual * pairs.Length;
    }
}
