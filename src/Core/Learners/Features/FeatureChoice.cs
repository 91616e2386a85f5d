using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>A slot or one-hot block that features can be made from.</summary>
/// <param name="Slot">The slot, or the first of the block.</param>
/// <param name="SlotCount">1, or the width of the block.</param>
/// <param name="Values">Its values or codes.</param>
/// <param name="IsCategory">Whether they have no order.</param>
internal sealed record FeatureCandidate(int Slot, int SlotCount, SlotValues Values, bool IsCategory);

/// <summary>Chooses what to make features from, when a table has more than a fit can hold.</summary>
internal static class FeatureChoice
{
    /// <summary>So many features are used however many rows there are.</summary>
    public const int AssuredFeatures = 300;

    /// <summary>More are used while all rows' features come to no more than this. The trees' time and memory follow it.</summary>
    private const int MostValues = 1 << 24;

    public static FeatureCandidate[] Of(Table table, float[][] labels, TrainingContext context)
    {
        FeatureCandidate[] candidates = [.. Candidates(table)];
        int rows = Math.Max(table.RowCount, 1);
        int most = Math.Min(Math.Clamp(MostValues / rows, AssuredFeatures, TableLimits.MostColumns), Array.MaxLength / 2 / rows);
        SparseColumn ColumnOf(int k) => new(candidates[k].Values, table.RowCount);
        int[] widths = context.Map(candidates.Length, k =>
            candidates[k].IsCategory ? CategoryColumn.WidthFor(ColumnOf(k).CodeCount) : candidates[k].Values.HasMissing ? 2 : 1);
        if (widths.Sum() <= most)
            return candidates;

        // A feature may move a label's spread and not its level.
        float[][] targets = [.. labels.SelectMany(label => (float[][])[Centered(label, 1, value => value), Centered(label, 0.5f, Math.Abs)])];
        double[] relevance = context.Map(candidates.Length, k =>
            candidates[k].IsCategory ? ColumnOf(k).RelevanceOfCodes(targets) : ColumnOf(k).RelevanceOfNumbers(targets));
        List<int> kept = [];
        int room = most;
        foreach (int k in Enumerable.Range(0, candidates.Length).OrderByDescending(k => relevance[k]))
        {
            if (widths[k] > room)
                continue;
            kept.Add(k);
            room -= widths[k];
        }

        context.Warn(Invariant($"{candidates.Length:N0} feature slots are more than a fit of {table.RowCount:N0} rows can hold. ")
            + Invariant($"The {kept.Count:N0} most related to the label are used. To choose them yourself, select features first."));
        return [.. kept.Order().Select(k => candidates[k])];
    }

    private static IEnumerable<FeatureCandidate> Candidates(Table table)
    {
        Dictionary<int, int> blocks = table.OneHotBlocks.Where(block => block.Count > 1).ToDictionary();
        for (int slot = 0; slot < table.Slots.Length; slot++)
        {
            if (blocks.TryGetValue(slot, out int count) && ColumnSource.ReadBlock(table, slot, count) is { } codes)
            {
                yield return new(slot, count, SlotValues.Of(codes), IsCategory: true);
                slot += count - 1;
            }
            else if (table.Values[slot].NonZeroCount > 0)
            {
                yield return new(slot, 1, table.Values[slot], table.Slots[slot].Type == SlotType.Category);
            }
        }
    }

    private static float[] Centered(float[] label, float importance, Func<float, float> view)
    {
        float[] values = Array.ConvertAll(label, value => importance * view(EncodedFeature.Compress(value)));
        float mean = values.DefaultIfEmpty().Average();
        return Array.ConvertAll(values, value => value - mean);
    }
}
