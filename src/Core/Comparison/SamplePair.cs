namespace MLNet.TreeFlow;

/// <summary>Two samples, and the slots of theirs that are compared.</summary>
internal sealed record SamplePair(Table Reference, Table Current, SlotPair[] Slots)
{
    public int RowCount => Reference.RowCount + Current.RowCount;

    /// <summary>What the comparison should say besides its result.</summary>
    public ColumnNote[] Notes { get; init; } = [];

    /// <summary>Which rows the joint test may use, those of the reference first; null for all.</summary>
    public bool[]? JointRows { get; init; }

    /// <summary>Class 0 for the reference and 1 for the current rows. Each sample's weights sum to its effective number of compared rows.</summary>
    public ClassLabels Labels(bool[]? compared)
    {
        int[] classes = [.. Enumerable.Repeat(0, Reference.RowCount), .. Enumerable.Repeat(1, Current.RowCount)];
        if (compared is null && Reference.Weights is null && Current.Weights is null)
            return new(classes, 2);
        var weights = new float[RowCount];
        foreach (var (table, first) in Tables())
        {
            int[] rows = RowsOf(table, first, compared);
            float[]? effective = table.Weights is null || rows.Length == 0 ? null : RowWeights.Effective(Arrays.Gather(table.Weights, rows));
            for (int i = 0; i < rows.Length; i++)
                weights[first + rows[i]] = effective?[i] ?? 1;
        }
        return new(classes, 2, weights);
    }

    /// <summary>The samples as plain rows without weights, which is what the joint test counts.</summary>
    public (Table Reference, Table Current) ForJointTest(Rng rng)
    {
        Table[] tables = [.. Tables().Select(sample =>
        {
            var (table, first) = sample;
            int[] rows = [.. RowWeights.Thin(table.Weights, table.RowCount, rng.Fork(first)).Where(row => JointRows?[first + row] != false)];
            return rows.Length == table.RowCount || rows.Length == 0 ? table : table.Take(rows, null);
        })];
        return (tables[0], tables[1]);
    }

    private static int[] RowsOf(Table table, int first, bool[]? compared) =>
        [.. Enumerable.Range(0, table.RowCount).Where(row => compared?[first + row] != false)];

    private (Table Table, int FirstRow)[] Tables() => [(Reference, 0), (Current, Reference.RowCount)];
}
