namespace MLNet.TreeFlow;

/// <summary>Finds the slots that repeat a better one: those whose ranks follow its ranks, either way up.</summary>
internal sealed class Redundancy(Table features, ClassLabels labels, TrainingContext context)
{
    /// <summary>The rank correlation above which one slot repeats another.</summary>
    private const double LeastCorrelation = 0.9;

    /// <summary>Enough rows to tell a copy from a relative.</summary>
    private const int MostRows = 2000;

    private readonly int[] _rows = [.. context.Draws(SeedStream.RedundancyRows).Permutation(features.RowCount).Take(MostRows)];

    /// <summary>
    /// Goes through slots from the best down, keeping each that repeats none kept so far, until there are enough.
    /// Returns the kept slots, and for each of the others that repeats one, that one.
    /// </summary>
    public (List<int> Kept, Dictionary<int, int> KeptFor) Thin(IEnumerable<int> ranked, int mostKept)
    {
        List<int> kept = [];
        List<SlotRanks> keptRanks = [];
        Dictionary<int, int> keptFor = [];
        foreach (int slot in ranked)
        {
            context.ThrowIfCancelled();
            var ranks = new SlotRanks(ValuesOf(slot));
            int nearest = -1;
            double closest = LeastCorrelation;
            foreach (var (k, other) in keptRanks.Index())
            {
                double correlation = ranks.Likeness(other);
                if (correlation <= closest)
                    continue;
                nearest = k;
                closest = correlation;
            }

            if (nearest >= 0)
            {
                keptFor[slot] = kept[nearest];
            }
            else if (kept.Count < mostKept)
            {
                kept.Add(slot);
                keptRanks.Add(ranks);
            }
        }

        return (kept, keptFor);
    }

    /// <summary>A slot's values in the sampled rows. A category stands for its mean class.</summary>
    private double[] ValuesOf(int slot)
    {
        using var all = new Scratch<double>(features.RowCount);
        features.Values[slot].CopyTo(all.Span);
        var values = new double[_rows.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = all.Span[_rows[i]];
        if (features.Slots[slot].Type == SlotType.Category)
        {
            Dictionary<double, double> means = _rows.Index()
                .GroupBy(row => values[row.Index], row => labels.Classes[row.Item])
                .ToDictionary(classes => classes.Key, classes => classes.Average());
            values = Array.ConvertAll(values, value => means[value]);
        }

        return values;
    }
}
