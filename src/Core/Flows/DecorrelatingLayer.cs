namespace MLNet.TreeFlow;

/// <summary>
/// A smooth invertible map ahead of the trees, which are slow to learn correlation. Each column is warped, then loses
/// a location and a scale that are fitted on the columns before it, so the Jacobian is triangular. Levels are never moved.
/// </summary>
/// <param name="Columns">The table's columns that the layer covers, in its own order.</param>
/// <param name="Warps">Each one's warp; null for categories.</param>
/// <param name="Regressions">Each one's regression; null for a column that is left as it is.</param>
internal sealed record DecorrelatingLayer(int[] Columns, PowerWarp?[] Warps, ColumnRegression?[] Regressions)
{
    /// <summary>Maps one row of a block in place, and returns the log Jacobian.</summary>
    public double Apply(ColumnCoder[] coders, RowBlock block, int row)
    {
        Span<double> values = block.Values, predictors = stackalloc double[Columns.Length];
        Span<int> cells = stackalloc int[Columns.Length];
        double logJacobian = 0;
        for (int k = 0; k < Columns.Length; k++)
        {
            int at = (Columns[k] * block.Rows) + row;
            cells[k] = block.Cells[at];
            if (Warps[k] is not { } warp)
                continue;
            double warped = warp.Apply(values[at], out predictors[k], out double logSlope);
            if (Regressions[k] is not { } regression || cells[k] != coders[Columns[k]].BodyCell)
                continue;
            var (location, logScale) = regression.Predict(predictors, cells);
            values[at] = logScale == 0 ? warped - location : (warped - location) * Math.Exp(-logScale);
            logJacobian += logSlope - logScale;
        }

        return logJacobian;
    }

    /// <summary>Undoes <see cref="Apply"/>.</summary>
    public void Invert(ColumnCoder[] coders, RowBlock block, int row)
    {
        Span<double> values = block.Values, predictors = stackalloc double[Columns.Length];
        Span<int> cells = stackalloc int[Columns.Length];
        for (int k = 0; k < Columns.Length; k++)
        {
            int at = (Columns[k] * block.Rows) + row;
            cells[k] = block.Cells[at];
            if (Warps[k] is not { } warp)
                continue;
            if (Regressions[k] is { } regression && cells[k] == coders[Columns[k]].BodyCell)
            {
                var (location, logScale) = regression.Predict(predictors, cells);
                values[at] = warp.Invert(location + (values[at] * Math.Exp(logScale)));
            }

            warp.Apply(values[at], out predictors[k], out _);
        }
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Columns);
        for (int k = 0; k < Columns.Length; k++)
        {
            writer.WriteOptional(Warps[k], warp => warp.Write(writer));
            writer.WriteOptional(Regressions[k], regression => regression.Write(writer));
        }
    }

    public static DecorrelatingLayer Read(ModelReader reader, int columnCount)
    {
        int[] columns = reader.ReadInt32s(0, columnCount - 1);
        ModelReader.Require(columns.Distinct().Count() == columns.Length, "a layer names a column twice");
        var layer = new DecorrelatingLayer(columns, new PowerWarp?[columns.Length], new ColumnRegression?[columns.Length]);
        for (int k = 0; k < columns.Length; k++)
        {
            layer.Warps[k] = reader.ReadOptional(() => PowerWarp.Read(reader));
            layer.Regressions[k] = reader.ReadOptional(() => ColumnRegression.Read(reader, k));
        }

        return layer;
    }
}
