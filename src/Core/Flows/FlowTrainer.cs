namespace MLNet.TreeFlow;

/// <summary>Fits a <see cref="TreeFlowModel"/> to a table.</summary>
internal static class FlowTrainer
{
    private const int MostRowsToEnumerate = 20_000;

    public static TreeFlowModel Fit(Table table, TreeFlowOptions options, TrainingContext context)
    {
        options.Validate();
        var (encoding, rows) = EncodedTable.Of(table, options, context);
        var (flow, _, gains) = FlowFitter.Fit(rows, FlowSettings.Of(options), new Rng(context.Seed), context);
        context.Info($"Fitted a tree flow to {table.RowCount} rows of {encoding.Coders.Length} columns: {flow.Layers.Length} decorrelating layers and {flow.Trees.Length} dependence trees.");
        double total = gains.Sum(gain => Math.Max(gain, 0));
        return new(encoding, flow, LogTotal(encoding, flow), [.. gains.Select(gain => total > 0 ? Math.Max(gain, 0) / total : 1.0 / gains.Length)]);
    }

    // The middle of a cell stands for all of it, so probabilities sum only roughly to 1. Where every row can be listed, that is put right.
    private static double LogTotal(TableEncoding encoding, Flow flow)
    {
        ColumnCoder[] coders = encoding.Coders;
        double count = coders.Aggregate(1.0, (product, coder) => product * coder.CellCount);
        if (count > MostRowsToEnumerate || coders.Any(coder => coder.HasBody))
            return 0;
        double total = 0;
        for (int first = 0; first < count; first += RowBlock.MostRows)
        {
            using var block = new RowBlock(coders.Length, Math.Min(RowBlock.MostRows, (int)count - first));
            var logs = new double[block.Rows];
            block.Values.Clear();
            for (int row = 0; row < block.Rows; row++)
            {
                for (int j = 0, rest = first + row; j < coders.Length; rest /= coders[j++].CellCount)
                    logs[row] += Math.Log(coders[j].Mass(block.Cells[(j * block.Rows) + row] = rest % coders[j].CellCount));
            }

            flow.Forward(block, logs);
            total += logs.Sum(Math.Exp);
        }

        return Math.Log(total);
    }
}
