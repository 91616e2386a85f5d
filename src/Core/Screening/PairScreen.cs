using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Two slots that tell the classes apart better together than apart.</summary>
/// <param name="First">One slot.</param>
/// <param name="Second">The other.</param>
/// <param name="Evidence">The log of the odds for the pair against what the two slots show alone, allowing for the number of pairs.</param>
internal readonly record struct SlotPartners(int First, int Second, double Evidence);

/// <summary>Finds the pairs of slots that matter together, by multi-resolution scanning.</summary>
internal static class PairScreen
{
    /// <summary>These bound the time: the slots whose pairs get a first look, and the pairs that then get a scan.</summary>
    private const int MostSlots = 2000;
    private const int MostPairsScanned = 500;

    // The first look costs rows × slots², and a scan gains little from more rows than this.
    private const double MostWork = 8e9;
    private const int MostRows = 20_000;

    /// <summary>Prior odds of 1 to this many, for all the pairs together, keep chance pairs out.</summary>
    private const double OddsAgainst = 20;

    /// <summary>The pairs with odds above 1, the best first.</summary>
    /// <param name="features">The slots.</param>
    /// <param name="ranked">The slots that vary, the most promising first.</param>
    /// <param name="labels">Each row's class.</param>
    /// <param name="context">Is warned if slots are left out.</param>
    public static SlotPartners[] Find(Table features, int[] ranked, ClassLabels labels, TrainingContext context)
    {
        // A slot that is nearly always zero has few rows in common with any other.
        int[] slots = [.. ranked.OrderByDescending(slot => Math.Min(features.Values[slot].NonZeroCount, features.RowCount / 4)).Take(MostSlots)];
        if (slots.Length < ranked.Length)
        {
            context.Warn(Invariant($"Column '{features.Slots[0].Source}' has {ranked.Length:N0} slots that vary, ")
                + Invariant($"and pairs are screened among only {MostSlots:N0}: the least sparse, then those with most evidence alone. ")
                + "Narrow the column first to choose them yourself.");
        }

        Rng rng = context.Draws(SeedStream.PairRows);
        int[] rows = [.. rng.Permutation(features.RowCount).Take((int)Math.Min(MostRows, MostWork / slots.Length / slots.Length))];
        if (rows.Length < features.RowCount)
            context.Info(Invariant($"Pairs of slots are screened on a uniform sample of {rows.Length:N0} of the {features.RowCount:N0} rows."));

        int[] classes = Arrays.Gather(labels.Classes, rows);
        RankedColumn Rank(int slot) =>
            new(Arrays.Gather(features.Read(slot), rows), features.Slots[slot].Type == SlotType.Category, (long)rng.Fork(slot).NextBits());
        RankedColumn[] columns = context.Map(slots.Length, i => Rank(slots[i]));
        var pairs = PairShortlist.Of(columns, classes, MostPairsScanned, context);
        var scan = new RankScan(columns, classes, labels.ClassCount, new(rows.Length));
        double[] alone = context.Map(slots.Length, i => Math.Max(0, scan.LogBayesFactor([i])));

        double logPrior = -Math.Log(OddsAgainst * PairShortlist.PairCount(slots.Length));
        Action scanned = context.StartStage("Scanning pairs of slots", pairs.Length);
        SlotPartners[] all = context.Map(pairs.Length, i =>
        {
            var (first, second) = pairs[i];
            double gain = scan.LogBayesFactor([first, second]) - alone[first] - alone[second];
            scanned();
            return new SlotPartners(slots[first], slots[second], gain + logPrior);
        });
        return [.. all.Where(pair => pair.Evidence > 0).OrderByDescending(pair => pair.Evidence)];
    }
}
