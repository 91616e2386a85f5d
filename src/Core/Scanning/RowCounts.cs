namespace MLNet.TreeFlow;

/// <summary>A number of rows in each sample.</summary>
internal readonly record struct RowCounts(int Reference, int Current)
{
    public int Total => Reference + Current;

    public static RowCounts operator +(RowCounts a, RowCounts b) => new(a.Reference + b.Reference, a.Current + b.Current);

    public static RowCounts operator -(RowCounts a, RowCounts b) => new(a.Reference - b.Reference, a.Current - b.Current);
}
