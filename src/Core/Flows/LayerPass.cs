namespace MLNet.TreeFlow;

/// <summary>Sends the training table through its decorrelating layers.</summary>
internal static class LayerPass
{
    /// <summary>Replaces the table's values with the layers' output, and returns the held-out rows' mean log Jacobian.</summary>
    public static double Apply(DecorrelatingLayer[] layers, EncodedTable table, Rng rng, TrainingContext context)
    {
        if (layers.Length == 0)
            return 0;
        ColumnCoder[] coders = [.. table.Columns.Select(column => column.Coder)];
        double[] sums = context.Map((table.RowCount + RowBlock.MostRows - 1) / RowBlock.MostRows, task =>
        {
            int first = task * RowBlock.MostRows;
            using var block = new RowBlock(coders.Length, Math.Min(RowBlock.MostRows, table.RowCount - first));
            Rng noise = rng.Fork(task);
            return layers.Sum(layer => Apply(layer, coders, table, block, first, noise));
        });
        return sums.Sum() / Enumerable.Range(table.TrainingRowCount, table.RowCount - table.TrainingRowCount).Sum(row => (double)table.Weight(row));
    }

    private static double Apply(DecorrelatingLayer layer, ColumnCoder[] coders, EncodedTable table, RowBlock block, int first, Rng noise)
    {
        Span<double> values = block.Values;
        Span<int> cells = block.Cells;
        foreach (int j in layer.Columns)
        {
            for (int i = 0; i < block.Rows; i++)
                (values[(j * block.Rows) + i], cells[(j * block.Rows) + i]) = (table.Columns[j].Values[first + i], table.Columns[j].Cell(first + i));
        }

        double heldOut = 0;
        for (int i = 0; i < block.Rows; i++)
            heldOut += layer.Apply(coders, block, i) * (first + i >= table.TrainingRowCount ? table.Weight(first + i) : 0);
        foreach (int j in layer.Columns.Where((_, k) => layer.Regressions[k] is not null))
        {
            for (int i = 0; i < block.Rows; i++)
                table.Columns[j].Values[first + i] = ColumnEncoder.Narrow(values[(j * block.Rows) + i] + (LayerFitter.Resolution * (noise.NextDouble() - 0.5)));
        }

        return heldOut;
    }
}
