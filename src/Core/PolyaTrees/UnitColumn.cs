namespace MLNet.TreeFlow;

/// <summary>
/// Lays a column on the unit interval: each level takes a stretch as long as its share of the rows, and a heavy-tailed
/// CDF squeezes the whole line into the body's stretch. The uniform density there is every tree's prior mean.
/// </summary>
internal static class UnitColumn
{
    /// <summary>Keeps the farthest values clear of the neighbouring stretch.</summary>
    private const double Edge = 1e-13;

    /// <summary>Below this relative width, a difference of CDFs has fewer digits than the density at the middle.</summary>
    private const double Narrowest = 1e-5;

    /// <summary>
    /// Finds the stretch that a value stands for, which is a point unless the value is discrete, and returns the log of
    /// the factor that turns a mean density over it into a density or probability of the value.
    /// </summary>
    public static double Locate(ColumnCoder coder, double value, out double lower, out double upper)
    {
        double logFactor = coder.Encode(value, out int cell, out double standard);
        if (cell != coder.BodyCell)
        {
            (lower, upper) = Stretch(coder, cell);
            return logFactor;
        }

        double half = coder.Description.Kind == ColumnKind.Integer ? 0.5 / coder.Scale : 0, far = -Math.Abs(standard);
        if (half < Narrowest * (1 - far))
        {
            lower = upper = InBody(coder, standard);
            return logFactor + StudentT2.DensityLn(standard);
        }

        (lower, upper) = (InBody(coder, standard - half), InBody(coder, standard + half));
        double share = StudentT2.CumulativeDistribution(far + half) - StudentT2.CumulativeDistribution(far - half);
        return logFactor + Math.Log(Math.Max(share, double.Epsilon)) + Math.Log(coder.Scale);
    }

    public static (double Lower, double Upper) Stretch(ColumnCoder coder, int cell) => (Math.Min(coder.ToUnit(cell, 0), 1), Math.Min(coder.ToUnit(cell, 1), 1));

    /// <summary>Places the training rows, spreading each level's evenly at random, and sums the logs of their factors.</summary>
    public static (double[] Units, double LogFactor) Place(EncodedColumn column, Rng rng)
    {
        ColumnCoder coder = column.Coder;
        double[] units = new double[column.Values.Length], logMasses = [.. Enumerable.Range(0, coder.CellCount).Select(cell => Math.Log(coder.Mass(cell)))];
        double logFactor = 0, logScale = Math.Log(coder.Scale);
        for (int row = 0; row < units.Length; row++)
        {
            bool inBody = column.InBody(row);
            units[row] = Math.Clamp(inBody ? InBody(coder, column.Values[row]) : coder.ToUnit(column.Cell(row), rng.NextDouble()), Edge, 1 - Edge);
            logFactor += logMasses[column.Cell(row)] + (inBody ? StudentT2.DensityLn(column.Values[row]) - logScale : 0);
        }

        return (units, logFactor);
    }

    /// <summary>The cell and the standardised value at a point of the unit interval.</summary>
    public static (int Cell, double Standard) Invert(ColumnCoder coder, double unit)
    {
        var (cell, fraction) = coder.FromUnit(unit);
        return (cell, cell == coder.BodyCell ? StudentT2.InverseCumulativeDistribution(Math.Clamp(fraction, Edge, 1 - Edge)) : 0);
    }

    /// <summary>The probability of a value at most this one, among those not missing, under a CDF of the unit interval.</summary>
    public static double Cumulative(ColumnCoder coder, double value, Func<double, double> cdf)
    {
        double below = 0, total = 0;
        for (int cell = 0; cell < coder.CellCount; cell++)
        {
            if (double.IsNaN(coder.Value(cell)))
                continue;
            var (lower, upper) = Stretch(coder, cell);
            double start = cdf(lower), mass = cdf(upper) - start;
            total += mass;
            if (cell != coder.BodyCell)
                below += coder.Value(cell) <= value ? mass : 0;
            else if (double.IsInfinity(value))
                below += value > 0 ? mass : 0;
            else
                below += cdf(InBody(coder, coder.Standardize(coder.Description.Kind == ColumnKind.Integer ? Math.Floor(value) + 0.5 : value))) - start;
        }

        return total > 0 ? Math.Clamp(below / total, 0, 1) : 0;
    }

    private static double InBody(ColumnCoder coder, double standard) =>
        Math.Min(coder.ToUnit(coder.BodyCell, Math.Clamp(StudentT2.CumulativeDistribution(standard), Edge, 1 - Edge)), 1);
}
