namespace MLNet.TreeFlow;

/// <summary>The rows of two samples, or a uniform part of each, as pooled ranks. The reference's rows come first.</summary>
internal sealed class RankedSamples
{
    private readonly Table _reference;
    private readonly Table _current;

    public RankedSamples(Table reference, Table current, SlotPair[] pairs, int mostRowsOfEach, TrainingContext context)
    {
        _reference = reference;
        _current = current;
        Pairs = pairs;
        Rng rng = context.Draws(SeedStream.RankedRows);
        Rows = new(Math.Min(reference.RowCount, mostRowsOfEach), Math.Min(current.RowCount, mostRowsOfEach));

        // The rows are left shuffled, so that any run of them is a uniform sample too.
        int[] rows =
        [
            .. rng.Permutation(reference.RowCount).Take(Rows.Reference),
            .. rng.Permutation(current.RowCount).Take(Rows.Current).Select(row => reference.RowCount + row),
        ];
        Groups = [.. rows.Select(row => row < reference.RowCount ? 0 : 1)];
        Columns = context.Map(pairs.Length, column =>
        {
            var (values, categories) = ReadAllRows(column);
            return new RankedColumn(Arrays.Gather(values, rows), categories is not null, (long)rng.Fork(column).NextBits());
        });
    }

    public SlotPair[] Pairs { get; }

    public RankedColumn[] Columns { get; }

    /// <summary>For each ranked row, 0 if it is from the reference and 1 if not.</summary>
    public int[] Groups { get; }

    /// <summary>The rows that were ranked.</summary>
    public RowCounts Rows { get; }

    public RowCounts AllRows => new(_reference.RowCount, _current.RowCount);

    /// <summary>The rows whose codes are within all the ranges.</summary>
    public static RowCounts Count(CodeRange[] ranges, Func<int, byte[]> codesOf, RowCounts rows)
    {
        var isOutside = new bool[rows.Total];
        foreach (CodeRange range in ranges)
        {
            byte[] codes = codesOf(range.Column);
            for (int row = 0; row < isOutside.Length; row++)
                isOutside[row] |= !range.Contains(codes[row]);
        }

        return new(isOutside.AsSpan(0, rows.Reference).Count(false), isOutside.AsSpan(rows.Reference).Count(false));
    }

    public RowCounts Count(CodeRange[] ranges) => Count(ranges, column => Columns[column].Codes, Rows);

    public (double[] Values, string[]? Categories) ReadAllRows(int column)
    {
        var (pooled, categories) = Pairs[column].Pool(_reference, _current);
        var values = new double[AllRows.Total];
        pooled.CopyTo(values);
        return (values, categories);
    }
}
