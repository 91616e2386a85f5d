namespace MLNet.TreeFlow;

/// <summary>The rows that a chain learns from, in random order.</summary>
/// <param name="Table">Each column's values.</param>
/// <param name="Weights">The rows' weights, which sum to their effective number, or null when all are equal.</param>
internal sealed record ChainData(RuleTable Table, float[]? Weights)
{
    /// <summary>Whether the options make a column continuous, so that none of its values may get a probability.</summary>
    public Func<int, bool> IsPlain { get; init; } = _ => false;

    public int RowCount => Table.RowCount;

    /// <summary>0, 1, 2 and so on, to be read only.</summary>
    public int[] AllRows { get; } = [.. Enumerable.Range(0, Table.RowCount)];

    public double[] this[int column] => Table[column];

    public double TotalWeight => Weights is null ? RowCount : Weights.Sum(weight => (double)weight);

    public double[] WeightsOf(int[] rows) => Array.ConvertAll(rows, row => Weights is null ? 1.0 : Weights[row]);

    public ChainData First(int rows)
    {
        if (rows >= RowCount)
            return this;

        var table = new RuleTable(Table.Columns, [.. Table.Columns.Select((_, column) => this[column][..rows])]);
        return new(table, Weights?[..rows]) { IsPlain = IsPlain };
    }

    /// <summary>Works something out for each row from some of its columns.</summary>
    public double[] Evaluate(int[] columns, int[] rows, Func<double[], double> evaluate)
    {
        var values = new double[Table.Columns.Length];
        double[][] sources = Array.ConvertAll(columns, column => this[column]);
        return Array.ConvertAll(rows, row =>
        {
            for (int k = 0; k < columns.Length; k++)
                values[columns[k]] = sources[k][row];
            return evaluate(values);
        });
    }

    /// <summary>The origin of an axis in each of some rows; null if it has none.</summary>
    public double[]? Origins(Axis? axis, int[] rows) =>
        axis?.Base is { } origin ? Evaluate(origin.Columns, rows, values => axis.OriginIn(values)) : null;

    /// <summary>The histogram of some rows of a column along an axis.</summary>
    public BlockHistogram Histogram(int column, Axis axis, int[] rows)
    {
        double[] values = this[column];
        double[]? origins = Origins(axis, rows);
        return BlockHistogram.Fit([.. rows.Select((row, i) => axis.CellOf(values[row], origins?[i] ?? 0))], WeightsOf(rows));
    }
}
