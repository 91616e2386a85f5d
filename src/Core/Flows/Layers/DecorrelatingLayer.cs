namespace MLNet.TreeFlow;

/// <summary>
/// A smooth invertible map ahead of the trees, which are slow to learn correlation. Each column is warped, then loses a
/// location and a scale that are fitted on the columns before it, so the Jacobian is triangular. Levels are not moved:
/// their cells are resized.
/// </summary>
/// <param name="Steps">The columns that the layer covers, in its own order.</param>
internal sealed record DecorrelatingLayer(LayerStep[] Steps)
{
    /// <summary>
    /// Maps one row of a block in place, and returns the log Jacobian.
    /// Resized cells go to <paramref name="ranges"/>, laid out like the block.
    /// </summary>
    public double Apply(ColumnCoder[] coders, RowBlock block, int row, Span<CellRange> ranges)
    {
        Span<double> values = block.Values;
        Span<double> predictors = stackalloc double[Steps.Length];
        Span<int> cells = stackalloc int[Steps.Length];
        double logJacobian = 0;
        for (int k = 0; k < Steps.Length; k++)
        {
            var (column, warp, regression, cellRegression) = Steps[k];
            int at = (column * block.Rows) + row;
            int cell = block.Cells[at];
            cells[k] = cell;
            if (cellRegression is not null)
            {
                ranges[at] = cellRegression.Range(coders[column], predictors, cells, cell);
                logJacobian += Math.Log(ranges[at].Mass / coders[column].Mass(cell));
            }

            if (warp is null)
                continue;
            double warped = warp.Apply(values[at], out predictors[k], out double logSlope);
            if (regression is null || cell != coders[column].BodyCell)
                continue;
            var (location, logScale) = regression.Predict(predictors, cells);
            values[at] = logScale == 0 ? warped - location : (warped - location) * Math.Exp(-logScale);
            logJacobian += logSlope - logScale;
        }

        return logJacobian;
    }

    /// <summary>
    /// Undoes <see cref="Apply"/>. A column whose cells are resized arrives still in the unit interval, and goes back
    /// through its margin here.
    /// </summary>
    public void Invert(ColumnCoder[] coders, Margin?[] margins, RowBlock block, int row)
    {
        Span<double> values = block.Values;
        Span<double> predictors = stackalloc double[Steps.Length];
        Span<int> cells = stackalloc int[Steps.Length];
        for (int k = 0; k < Steps.Length; k++)
        {
            var (column, warp, regression, cellRegression) = Steps[k];
            ColumnCoder coder = coders[column];
            int at = (column * block.Rows) + row;
            if (cellRegression is not null)
            {
                (block.Cells[at], double fraction) = cellRegression.FromUnit(coder, predictors, cells, values[at]);
                values[at] = Margin.FromCell(coder, margins[column], block.Cells[at], fraction);
            }

            cells[k] = block.Cells[at];
            if (warp is null)
                continue;
            if (regression is not null && cells[k] == coder.BodyCell)
            {
                var (location, logScale) = regression.Predict(predictors, cells);
                values[at] = warp.Invert(location + (values[at] * Math.Exp(logScale)));
            }

            warp.Apply(values[at], out predictors[k], out _);
        }
    }

    public void Write(ModelWriter writer) => writer.WriteList(Steps, step =>
    {
        writer.Write(step.Column);
        writer.WriteOptional(step.Warp, warp => warp.Write(writer));
        writer.WriteOptional(step.Regression, regression => regression.Write(writer));
        writer.WriteOptional(step.CellRegression, regression => regression.Write(writer));
    });

    public static DecorrelatingLayer Read(ModelReader reader, ColumnCoder[] coders)
    {
        int place = -1;
        return new(reader.ReadList(() =>
        {
            place++;
            int column = reader.ReadInt32(0, coders.Length - 1);
            return new LayerStep(
                column,
                reader.ReadOptional(() => PowerWarp.Read(reader)),
                reader.ReadOptional(() => ColumnRegression.Read(reader, place)),
                reader.ReadOptional(() => CellRegression.Read(reader, place, coders[column].CellCount)));
        }));
    }
}

/// <summary>What a layer does to one column.</summary>
/// <param name="Column">The column's place in the table.</param>
/// <param name="Warp">Its warp; null for categories.</param>
/// <param name="Regression">The regression of its body; null to leave the values as they are.</param>
/// <param name="CellRegression">The regression of its cells; null to leave their sizes as they are.</param>
internal sealed record LayerStep(int Column, PowerWarp? Warp, ColumnRegression? Regression, CellRegression? CellRegression);
