namespace MLNet.TreeFlow;

/// <summary>The terms that a layer's columns offer as predictors, and their values in a sample of rows.</summary>
internal sealed class LayerTerms(EncodedTable table, PowerWarp?[] warps)
{
    /// <summary>A regression has at most one term for this many rows.</summary>
    public const int RowsPerTerm = 8;

    /// <summary>Every term is computed for every scored row, so a regression has at most so many, and a column offers at most so many indicators.</summary>
    private const int MostTerms = 96;
    private const int MostIndicators = 32;

    /// <summary>The indicator of a level that one row has would fit that row and nothing else.</summary>
    private const int FewestRowsForIndicator = 2;

    private readonly double[][] _predictors = [.. warps.Select((warp, k) => table.Columns[k].Values.Select(value => Predictor(warp, value)).ToArray())];

    /// <summary>The terms of some columns up to a degree, as many as the rows can support, the first columns first.</summary>
    public RegressionTerm[] Of(int[] places, int degree, int rows) =>
        [.. places.SelectMany(place => Of(place, degree)).Take(Math.Min(MostTerms, rows / RowsPerTerm))];

    /// <summary>Each term's values in some rows, and then the intercept's.</summary>
    public double[][] Features(RegressionTerm[] terms, int[] rows) => [.. terms.Select(term => Feature(term, rows)), [.. rows.Select(_ => 1.0)]];

    /// <summary>What a regression sees of one row.</summary>
    public (double[] Predictors, int[] Cells) Row(int row, int columnCount) =>
        ([.. _predictors.Take(columnCount).Select(column => column[row])], [.. table.Columns.Take(columnCount).Select(column => column.Cell(row))]);

    private static double Predictor(PowerWarp? warp, double value)
    {
        double inside = 0;
        warp?.Apply(value, out inside, out _);
        return inside;
    }

    private IEnumerable<RegressionTerm> Of(int place, int degree)
    {
        ColumnCoder coder = table.Columns[place].Coder;
        int powers = !coder.IsOrdered ? 0 : coder.HasBody ? degree : Math.Min(3, coder.CellCount - 1);
        IEnumerable<int> cells = Enumerable.Range(0, coder.CellCount)
            .Where(cell => cell != coder.BodyCell && (!coder.IsOrdered || coder.HasBody || !double.IsFinite(coder.Value(cell))))
            .Where(cell => coder.Mass(cell) * table.RowCount > FewestRowsForIndicator - 0.5)
            .OrderByDescending(coder.Mass)
            .Take(coder.CellCount > 2 ? MostIndicators : coder.CellCount - 1);
        return [.. Enumerable.Range(1, powers).Select(power => new RegressionTerm(place, power)), .. cells.Select(cell => new RegressionTerm(place, 0, cell))];
    }

    private double[] Feature(RegressionTerm term, int[] rows)
    {
        var values = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
            values[i] = term.Value(_predictors[term.Place][rows[i]], table.Columns[term.Place].Cell(rows[i]));
        return values;
    }
}
