namespace MLNet.TreeFlow;

/// <summary>
/// The probabilities of a column's cells given the columns before it: a softmax of terms. Trees cut on a grid that
/// misses the cells' edges, so by themselves they leak probability into combinations of levels that never occur.
/// </summary>
/// <param name="Terms">The terms.</param>
/// <param name="Coefficients">For each cell in turn, one for each term and then the intercept.</param>
/// <param name="Floor">The share that is spread by the cells' overall probabilities, so that none is impossible.</param>
internal sealed record CellRegression(RegressionTerm[] Terms, double[] Coefficients, double Floor)
{
    /// <summary>A row's time grows with the cells, so a column with more than this keeps their overall probabilities.</summary>
    public const int MostCells = 66;

    /// <summary>The part of the unit interval that a cell has in this row.</summary>
    public CellRange Range(ColumnCoder coder, ReadOnlySpan<double> predictors, ReadOnlySpan<int> cells, int cell)
    {
        Span<double> masses = stackalloc double[coder.CellCount];
        Predict(coder, predictors, cells, masses);
        double start = 0;
        foreach (double mass in masses[..cell])
            start += mass;
        return new(start, masses[cell]);
    }

    /// <summary>The cell that holds a point of the unit interval in this row, and how far through the cell the point is.</summary>
    public (int Cell, double Fraction) FromUnit(ColumnCoder coder, ReadOnlySpan<double> predictors, ReadOnlySpan<int> cells, double unit)
    {
        Span<double> masses = stackalloc double[coder.CellCount];
        Predict(coder, predictors, cells, masses);
        var (cell, offset) = Shares.Locate<double>(masses, unit);
        return (cell, offset / masses[cell]);
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(Terms, term => term.Write(writer));
        writer.Write(Coefficients);
        writer.Write(Floor);
    }

    public static CellRegression Read(ModelReader reader, int place, int cellCount)
    {
        const double LeastFloor = 1e-12;
        RegressionTerm[] terms = reader.ReadList(() => RegressionTerm.Read(reader, place));
        double[] coefficients = RegressionTerm.ReadCoefficients(reader);
        double floor = reader.ReadDouble(LeastFloor, 1);
        bool fits = cellCount <= MostCells && coefficients.Length == cellCount * (terms.Length + 1L);
        ModelReader.Require(fits, "a regression's coefficients do not match its terms");
        return new(terms, coefficients, floor);
    }

    private void Predict(ColumnCoder coder, ReadOnlySpan<double> predictors, ReadOnlySpan<int> cells, Span<double> masses)
    {
        CellSoftmax.WriteIntercepts(Coefficients, masses);
        for (int t = 0; t < Terms.Length; t++)
            CellSoftmax.AddTerm(Coefficients, t, Terms[t].Value(predictors[Terms[t].Place], cells[Terms[t].Place]), masses);
        CellSoftmax.ToMasses(coder, Floor, masses);
    }
}

/// <summary>A part of the unit interval.</summary>
internal readonly record struct CellRange(double Start, double Mass)
{
    public double At(double fraction) => Start + (Mass * fraction);
}
