using System.Buffers;

namespace MLNet.TreeFlow;

/// <summary>Sends the training table through its decorrelating layers.</summary>
internal sealed class LayerPass(DecorrelatingLayer[] layers, EncodedTable table)
{
    /// <summary>A thread's rows at a time. Each task has its own stream of noise, so another number would give another model.</summary>
    private const int RowsPerTask = 504;

    private readonly ColumnCoder[] _coders = [.. table.Columns.Select(column => column.Coder)];
    private readonly (float Start, float Mass)[]?[] _ranges = new (float, float)[table.Columns.Length][];

    /// <summary>Replaces the table's values with the layers' output, and returns the held-out rows' mean log Jacobian.</summary>
    public double Run(Rng rng, TrainingContext context)
    {
        if (layers.Length == 0)
            return 0;
        foreach (LayerStep step in layers.SelectMany(layer => layer.Steps).Where(step => step.CellRegression is not null))
            _ranges[step.Column] = new (float, float)[table.RowCount];
        double[] sums = context.Map((table.RowCount + RowsPerTask - 1) / RowsPerTask, task =>
        {
            int first = task * RowsPerTask;
            using var block = new RowBlock(_coders.Length, Math.Min(RowsPerTask, table.RowCount - first));
            CellRange[] ranges = ArrayPool<CellRange>.Shared.Rent(block.Values.Length);
            Rng noise = rng.Fork(task);
            double sum = layers.Sum(layer => Apply(layer, block, ranges, first, noise));
            ArrayPool<CellRange>.Shared.Return(ranges);
            return sum;
        });
        return sums.Sum() / Enumerable.Range(table.TrainingRowCount, table.RowCount - table.TrainingRowCount).Sum(row => (double)table.Weight(row));
    }

    /// <summary>The point of the unit interval that lies a fraction of the way through a row's cell, as the layers have sized it.</summary>
    public double ToUnit(int column, int row, double fraction) =>
        _ranges[column] is { } ranges ? ranges[row].Start + (ranges[row].Mass * fraction) : _coders[column].ToUnit(table.Columns[column].Cell(row), fraction);

    private double Apply(DecorrelatingLayer layer, RowBlock block, CellRange[] ranges, int first, Rng noise)
    {
        Span<double> values = block.Values;
        Span<int> cells = block.Cells;
        foreach (var (j, _, _, _) in layer.Steps)
        {
            for (int i = 0; i < block.Rows; i++)
            {
                values[(j * block.Rows) + i] = table.Columns[j].Values[first + i];
                cells[(j * block.Rows) + i] = table.Columns[j].Cell(first + i);
            }
        }

        double heldOut = 0;
        for (int i = 0; i < block.Rows; i++)
            heldOut += layer.Apply(_coders, block, i, ranges) * (first + i >= table.TrainingRowCount ? table.Weight(first + i) : 0);
        foreach (var (j, _, regression, _) in layer.Steps)
        {
            for (int i = 0, at = j * block.Rows; i < block.Rows; i++, at++)
            {
                _ranges[j]?[first + i] = ((float)ranges[at].Start, (float)ranges[at].Mass);
                if (regression is not null)
                    table.Columns[j].Values[first + i] = Singles.Narrow(values[at] + (LayerFitter.Resolution * (noise.NextDouble() - 0.5)));
            }
        }

        return heldOut;
    }
}
