namespace MLNet.TreeFlow;

/// <summary>The run of shuffled rows that one flow sees. It wraps round the end of the table.</summary>
internal readonly record struct RowWindow(int First, int Length, int TableRows)
{
    public int this[int index] => (int)(((long)First + index) % TableRows);

    public bool Contains(int row) => (row >= First ? row - First : row - First + TableRows) < Length;
}
