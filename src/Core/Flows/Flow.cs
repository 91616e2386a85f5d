namespace MLNet.TreeFlow;

/// <summary>A fitted flow on encoded rows: decorrelating layers, then margins, then the dependence trees.</summary>
internal sealed class Flow(ColumnCoder[] coders, DecorrelatingLayer[] layers, Margin?[] margins, TreeCdf[] trees)
{
    public DecorrelatingLayer[] Layers => layers;

    public TreeCdf[] Trees => trees;

    /// <summary>
    /// Moves a block's values into the unit cube, and adds each row's log-density to what the encoding gave it. A level
    /// stands at the middle of its cell, so scoring is deterministic.
    /// </summary>
    public void Forward(RowBlock block, Span<double> logDensities)
    {
        foreach (DecorrelatingLayer layer in layers)
        {
            for (int row = 0; row < block.Rows; row++)
                logDensities[row] += layer.Apply(coders, block, row);
        }

        Span<double> values = block.Values;
        Span<int> cells = block.Cells;
        for (int j = 0, at = 0; j < coders.Length; j++)
        {
            ColumnCoder coder = coders[j];
            for (int row = 0; row < block.Rows; row++, at++)
            {
                double logDensity = 0;
                values[at] = coder.ToUnit(cells[at], cells[at] == coder.BodyCell ? margins[j]!.ToUnit(values[at], out logDensity) : 0.5);
                logDensities[row] += logDensity;
            }
        }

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

        for (int j = 0, at = 0; j < coders.Length; j++)
        {
            ColumnCoder coder = coders[j];
            for (int row = 0; row < block.Rows; row++, at++)
            {
                (cells[at], double fraction) = coder.FromUnit(values[at]);
                values[at] = cells[at] == coder.BodyCell ? margins[j]!.FromUnit(fraction) : coder.StandardLevel(cells[at]);
            }
        }

        for (int k = layers.Length - 1; k >= 0; k--)
        {
            for (int row = 0; row < block.Rows; row++)
                layers[k].Invert(coders, block, row);
        }
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(layers, layer => layer.Write(writer));
        foreach (Margin? margin in margins)
            margin?.Write(writer);
        writer.WriteList(trees, tree => tree.Write(writer));
    }

    public static Flow Read(ModelReader reader, ColumnCoder[] coders) => new(
        coders,
        reader.ReadList(() => DecorrelatingLayer.Read(reader, coders.Length)),
        [.. coders.Select(coder => coder.HasBody ? Margin.Read(reader) : null)],
        reader.ReadList(() => TreeCdf.Read(reader, coders.Length)));
}
