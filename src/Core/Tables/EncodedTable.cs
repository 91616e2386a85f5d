namespace MLNet.TreeFlow;

/// <summary>Encoded rows in random order. The first <paramref name="TrainingRowCount"/> are learned from, and the rest are held out.</summary>
/// <param name="Columns">The columns.</param>
/// <param name="Weights">The rows' weights, scaled to sum to their effective number, or null when all are equal.</param>
/// <param name="TrainingRowCount">The rows before the held-out ones.</param>
internal sealed record EncodedTable(EncodedColumn[] Columns, float[]? Weights, int TrainingRowCount)
{
    /// <summary>Every tree is tried on the held-out rows, so a very large table holds out no more than this.</summary>
    private const int MostHeldOutRows = 50_000;

    /// <summary>A small table holds out up to a fifth of its rows to reach this many, or its stopping rule would be noise.</summary>
    private const int WantedHeldOutRows = 200;

    public int RowCount => Columns[0].Values.Length;

    /// <summary>Fits each column's coder and encodes a table. <paramref name="spreadsTies"/> treats every numeric column as smooth.</summary>
    public static (TableEncoding Encoding, EncodedTable Rows) Of(Table table, ColumnOptions options, TrainingContext context, bool spreadsTies = false) =>
        Of(table, ColumnSource.Of(table, options, context), options.ModelsGaps, context, spreadsTies);

    /// <summary>The same for columns that have been found already.</summary>
    public static (TableEncoding Encoding, EncodedTable Rows) Of(
        Table table, ColumnSource[] sources, bool modelsGaps, TrainingContext context, bool spreadsTies = false)
    {
        Rng rng = context.Draws(SeedStream.Encoding);
        int[] order = RowOrder(table, context);
        int[] places = new int[order.Length];
        for (int i = 0; i < order.Length; i++)
            places[order[i]] = i;
        float[]? weights = RowWeights.Effective(table.Weights);
        if (modelsGaps)
            sources = TimeAnchors.Link(sources, weights);
        if (weights?.Sum() < TableLimits.FewestRows / 2.0)
        {
            context.Warn($"One or two of the {table.RowCount} rows hold nearly all of the example weight, so the model describes little else. "
                + "Check the weight column, or cap its largest values.");
        }

        int[]? groups = table.Groups is null ? null : Arrays.Gather(table.Groups, order);
        Action done = context.StartStage("Reading the columns", sources.Length);
        var encoded = context.Map(sources.Length, j =>
        {
            var (column, bounds) = ColumnCoderFitter.Encode(sources[j], places, weights, spreadsTies, rng.Fork(j), context);
            done();
            return (Column: column, Bounds: bounds);
        });
        return (
            new([.. encoded.Select(e => e.Column.Coder)], [.. encoded.Select(e => e.Bounds)]),
            new([.. encoded.Select(e => e.Column)], weights is null ? null : Arrays.Gather(weights, order), TrainingShare(table.RowCount, groups)));
    }

    /// <summary>The row of the table that each encoded row came from. The rows of a group come together, so the last ones are whole groups.</summary>
    public static int[] RowOrder(Table table, TrainingContext context)
    {
        Rng rng = context.Draws(SeedStream.Encoding);
        int[] order = rng.Permutation(table.RowCount);
        if (table.Groups is not { } groups)
            return order;
        int[] places = rng.Permutation(groups.Max() + 1);
        return [.. order.OrderBy(row => places[groups[row]])];
    }

    /// <summary>The same as <see cref="TrainingShare(int)"/>, but never cutting a group in two unless it is the only one.</summary>
    public static int TrainingShare(int rows, int[]? groups)
    {
        int share = TrainingShare(rows);
        if (groups is null)
            return share;
        int start = Array.IndexOf(groups, groups[share]);
        int end = Array.LastIndexOf(groups, groups[share]) + 1;
        return start > 0 ? start : end < rows ? end : share;
    }

    /// <summary>How many of some rows to learn from: all but a tenth, unless they are few or very many.</summary>
    public static int TrainingShare(int rows)
    {
        int heldOut = Math.Max(rows / 10, Math.Min(rows / 5, WantedHeldOutRows));
        return rows - Math.Clamp(heldOut, 1, MostHeldOutRows);
    }

    public float Weight(int row) => Weights is null ? 1 : Weights[row];

    /// <summary>A copy of some columns and rows.</summary>
    public EncodedTable Take(IEnumerable<int> columns, int[] rows, int trainingRowCount) =>
        new([.. columns.Select(j => Columns[j].Take(rows))], Weights is null ? null : Arrays.Gather(Weights, rows), trainingRowCount);

    /// <summary>A copy of some columns with at most so many training rows and as many held-out ones.</summary>
    public EncodedTable Sample(IEnumerable<int> columns, int mostRows)
    {
        int training = Math.Min(TrainingRowCount, mostRows);
        int heldOut = Math.Min(RowCount - TrainingRowCount, mostRows);
        return Take(columns, [.. Enumerable.Range(0, training), .. Enumerable.Range(TrainingRowCount, heldOut)], training);
    }
}
