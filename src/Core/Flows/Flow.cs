using System.Buffers;

namespace MLNet.TreeFlow;

/// <summary>A fitted flow on encoded rows: decorrelating layers, then margins, then the dependence trees.</summary>
internal sealed class Flow(ColumnCoder[] coders, DecorrelatingLayer[] layers, Margin?[] margins, TreeCdf[] trees)
{
    private readonly bool[] _isResized = Resized(layers, coders.Length);

    public DecorrelatingLayer[] Layers => layers;

    public TreeCdf[] Trees => trees;

    /// <summary>
    /// Moves a block's values into the unit cube, and adds each row's log-density to what the encoding gave it. A level
    /// stands at the middle of its cell, so scoring is deterministic.
    /// </summary>
    public void Forward(RowBlock block, Span<double> logDensities)
    {
        CellRange[] ranges = ArrayPool<CellRange>.Shared.Rent(block.Values.Length);
        foreach (DecorrelatingLayer layer in layers)
        {
            for (int row = 0; row < block.Rows; row++)
                logDensities[row] += layer.Apply(coders, block, row, ranges);
        }

        Span<double> values = block.Values;
        Span<int> cells = block.Cells;
        for (int j = 0, at = 0; j < coders.Length; j++)
        {
            ColumnCoder coder = coders[j];
            for (int row = 0; row < block.Rows; row++, at++)
            {
                double logDensity = 0;
                double fraction = cells[at] == coder.BodyCell ? margins[j]!.ToUnit(values[at], out logDensity) : 0.5;
                values[at] = _isResized[j] ? ranges[at].At(fraction) : coder.ToUnit(cells[at], fraction);
                logDensities[row] += logDensity;
            }
        }

        ArrayPool<CellRange>.Shared.Return(ranges);
        foreach (TreeCdf tree in trees)
            tree.Forward.Apply(values, block.Rows, block.Rows, logDensities);
    }

    /// <summary>Takes a block's values from the unit cube back to cells and standardised values.</summary>
    public void Inverse(RowBlock block)
    {
        Span<double> values = block.Values;
        Span<int> cells = block.Cells;
        for (int t = trees.Length - 1; t >= 0; t--)
            trees[t].Inverse.Apply(values, block.Rows, block.Rows, []);

        for (int j = 0; j < coders.Length; j++)
        {
            ColumnCoder coder = coders[j];
            for (int at = j * block.Rows; at < (j + 1) * block.Rows && !_isResized[j]; at++)
            {
                (cells[at], double fraction) = coder.FromUnit(values[at]);
                values[at] = Margin.FromCell(coder, margins[j], cells[at], fraction);
            }
        }

        for (int k = layers.Length - 1; k >= 0; k--)
        {
            for (int row = 0; row < block.Rows; row++)
                layers[k].Invert(coders, margins, block, row);
        }
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(layers, layer => layer.Write(writer));
        foreach (Margin? margin in margins)
            margin?.Write(writer);
        writer.WriteList(trees, tree => tree.Write(writer));
    }

    public static Flow Read(ModelReader reader, ColumnCoder[] coders)
    {
        DecorrelatingLayer[] layers = reader.ReadList(() => DecorrelatingLayer.Read(reader, coders));
        IEnumerable<LayerStep> steps = layers.SelectMany(layer => layer.Steps);
        ModelReader.Require(steps.CountBy(step => step.Column).All(uses => uses.Value == 1), "its layers name a column twice");
        Margin?[] margins = Margin.ReadEach(reader, coders);
        return new(coders, layers, margins, reader.ReadList(() => TreeCdf.Read(reader, coders.Length)));
    }

    private static bool[] Resized(DecorrelatingLayer[] layers, int columnCount)
    {
        var resized = new bool[columnCount];
        foreach (LayerStep step in layers.SelectMany(layer => layer.Steps))
            resized[step.Column] = step.CellRegression is not null;
        return resized;
    }
}
