namespace MLNet.TreeFlow;

/// <summary>What the training rows held, so that scoring can tell of what they never did.</summary>
/// <param name="GappySlots">The slots that were missing in some row, in increasing order.</param>
/// <param name="Codes">For each slot of keys or Booleans, the codes that occurred. Text has a vocabulary for that.</param>
/// <param name="FullBlocks">The one-hot blocks that had a category in every row.</param>
internal sealed record SeenValues(int[] GappySlots, (int Slot, double[] Codes)[] Codes, (int First, int Count)[] FullBlocks)
{
    /// <summary>Past this many slots of codes the input is a bag of flags, in which a new one is no news.</summary>
    private const int MostCodedSlots = TableLimits.MostColumns;

    public static SeenValues Of(Table table, Func<int, bool> isCoded)
    {
        IEnumerable<int> slots = Enumerable.Range(0, table.Slots.Length);
        int[] coded = [.. slots.Where(slot => table.Slots[slot].Type == SlotType.Category).Where(isCoded)];
        double[] CodesOf(int slot) => [.. table.Read(slot).Where(double.IsFinite).Union(table.Slots[slot].Pool?.Codes ?? []).Order()];
        bool IsFull((int First, int Count) block) =>
            block.Count > 1 && table.Values.Skip(block.First).Take(block.Count).Sum(slot => (long)slot.NonZeroCount) == table.RowCount;
        return new(
            [.. slots.Where(slot => table.Values[slot].HasMissing)],
            coded.Length > MostCodedSlots ? [] : [.. coded.Select(slot => (slot, CodesOf(slot)))],
            [.. table.OneHotBlocks.Where(IsFull)]);
    }

    /// <summary>What a model of format version 1 shows: only some slots that were never missing.</summary>
    public static SeenValues Of(int slotCount, IEnumerable<int> neverMissing) => new([.. Enumerable.Range(0, slotCount).Except(neverMissing)], [], []);

    public bool HadMissing(int slot) => Array.BinarySearch(GappySlots, slot) >= 0;

    public void Write(ModelWriter writer)
    {
        writer.Write(GappySlots);
        writer.WriteList(Codes, entry =>
        {
            writer.Write(entry.Slot);
            writer.Write(entry.Codes);
        });
        writer.WriteList(FullBlocks, block =>
        {
            writer.Write(block.First);
            writer.Write(block.Count);
        });
    }

    public static SeenValues Read(ModelReader reader) => new(
        reader.ReadInt32s(0),
        reader.ReadList(() => (reader.ReadInt32(0), reader.ReadDoubles())),
        reader.ReadList(() => (reader.ReadInt32(0), reader.ReadInt32(1))));

    /// <summary>Rejects a saved model that speaks of slots which its input lacks.</summary>
    public void RequireWithin(int slotCount) => ModelReader.Require(
        Codes.All(entry => entry.Slot < slotCount) && FullBlocks.All(block => (long)block.First + block.Count <= slotCount),
        "its record of the training values does not match its input");
}
