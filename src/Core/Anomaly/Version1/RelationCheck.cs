namespace MLNet.TreeFlow;

/// <summary>
/// Measures how badly a row breaks the relations between columns: about the log of its largest standardised residual
/// from decorrelating layers. A tree's density levels off where there are no rows, and this keeps growing.
/// </summary>
/// <param name="Coders">The table's columns.</param>
/// <param name="Layers">A layer for each group of related columns. None resizes cells.</param>
/// <param name="Sharpness">For each column, one over its usual residual; 0 for a column that has no regression.</param>
/// <param name="Weight">Its share of the checks' mean.</param>
internal sealed record RelationCheck(ColumnCoder[] Coders, DecorrelatingLayer[] Layers, double[] Sharpness, double Weight) : IRowMeasure
{
    /// <summary>A saved sharpness beyond this is taken for damage.</summary>
    private const double MostSharpness = 1e6;

    /// <summary>Keeps the measure of a wild row finite.</summary>
    private const double LargestDistance = 1e150;

    public void Measure(RowBlock rows, RowBlock scratch, Span<double> results)
    {
        Span<double> values = scratch.Values;
        Span<int> cells = scratch.Cells;
        rows.Values.CopyTo(values);
        rows.Cells.CopyTo(cells);
        for (int row = 0; row < rows.Rows; row++)
        {
            double largest = 0;
            foreach (DecorrelatingLayer layer in Layers)
                layer.Apply(Coders, scratch, row, []);
            for (int j = 0, at = row; j < Coders.Length; j++, at += rows.Rows)
                largest = cells[at] == Coders[j].BodyCell ? double.MaxNumber(largest, Math.Abs(values[at]) * Sharpness[j]) : largest;
            results[row] = Math.Log(double.Hypot(1, Math.Min(largest, LargestDistance)));
        }
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(Layers, layer => layer.Write(writer));
        writer.Write(Sharpness);
        writer.Write(Weight);
    }

    public static RelationCheck Read(ModelReader reader, ColumnCoder[] coders)
    {
        DecorrelatingLayer[] layers = reader.ReadList(() => DecorrelatingLayer.Read(reader, coders));
        var check = new RelationCheck(coders, layers, reader.ReadDoubles(0, MostSharpness), reader.ReadDouble(0, 1));
        ModelReader.Require(check.Sharpness.Length == coders.Length, "its residuals do not match its columns");
        var stepsOfColumn = layers.SelectMany(layer => layer.Steps).GroupBy(step => step.Column);
        bool arePlain = stepsOfColumn.All(steps => steps.ToArray() is [{ CellRegression: null }]);
        ModelReader.Require(arePlain, "its relations name a column twice or resize its cells");
        return check;
    }
}
