namespace MLNet.TreeFlow;

/// <summary>Picks slots out of a table.</summary>
internal static class TableSlots
{
    /// <summary>A table of the given slots, in that order. It shares their values, and has no weights or groups.</summary>
    public static Table Pick(Table table, int[] slots) => new(Arrays.Gather(table.Slots, slots), Arrays.Gather(table.Values, slots), table.RowCount);
}
