namespace MLNet.TreeFlow;

/// <summary>The run of shuffled rows that one flow sees. It wraps round the end of the table.</summary>
internal readonly record struct RowWindow(int First, int Length, int TableRows)
{
    public int this[int index] => (int)(((long)First + index) % TableRows);

    /// <summary>One of <paramref name="count"/> evenly spaced windows, cut short so that every row is outside at least one.</summary>
    public static RowWindow Spaced(int index, int count, double phase, int wanted, int tableRows) => new(
        (int)((((long)index * tableRows / count) + (long)(phase * tableRows)) % tableRows),
        Math.Min(wanted, (int)((count - 1L) * tableRows / count)),
        tableRows);

    public bool Contains(int row) => (row >= First ? row - First : row - First + TableRows) < Length;
}
