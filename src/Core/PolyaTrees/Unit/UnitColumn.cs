namespace MLNet.TreeFlow;

/// <summary>
/// Lays a column on the unit interval: each level takes a stretch as long as its share of the rows, and a heavy-tailed
/// CDF squeezes the whole line into the body's stretch. The uniform density there is every tree's prior mean.
/// </summary>
internal sealed class UnitColumn(ColumnCoder coder, Margin margin)
{
    /// <summary>A smaller difference of CDFs is mostly rounding.</summary>
    public const double SmallestMass = 1e-9;

    /// <summary>Keeps the farthest values clear of the neighbouring stretch.</summary>
    private const double Edge = 1e-13;

    /// <summary>The margin that learns nothing: <see cref="StudentT2"/> of the standardised value.</summary>
    public static Margin Plain { get; } = new(0, 1, new([]));

    public Margin Margin => margin;

    private bool IsWhole => coder.Description.Kind == ColumnKind.Integer;

    /// <summary>
    /// Finds the stretch that a value stands for, which is a point unless the value is discrete, and returns the log of
    /// the factor that turns a mean density over it into a density or probability of the value.
    /// </summary>
    public double Locate(double value, out double lower, out double upper)
    {
        double logFactor = coder.Encode(value, out int cell, out double standard);
        if (cell != coder.BodyCell)
        {
            lower = ToUnit(cell, 0);
            upper = ToUnit(cell, 1);
            return logFactor;
        }

        if (IsWhole)
        {
            var edges = coder.StandardEdges(value);
            lower = InBody(edges.Lower, out _);
            upper = InBody(edges.Upper, out _);
            if (upper - lower > SmallestMass)
                return logFactor + Math.Log((upper - lower) / coder.Mass(cell)) - coder.LogStandardWidth(value);
        }

        lower = InBody(standard, out double logDensity);
        upper = lower;
        return logFactor + logDensity;
    }

    /// <summary>Places the training rows, spreading each level's evenly at random, and sums the logs of their factors.</summary>
    public (double[] Units, double LogFactor) Place(EncodedColumn column, Rng rng)
    {
        double[] units = new double[column.Values.Length];
        double[] logMasses = [.. Enumerable.Range(0, coder.CellCount).Select(cell => Math.Log(coder.Mass(cell)))];
        double logFactor = 0;
        double logScale = Math.Log(coder.Scale);
        double LogPerUnit(double standard) =>
            coder.Meaning.LogUnit - logScale + (coder.Ruler.Week is null ? 0 : coder.LogPace(coder.Decode(coder.BodyCell, standard)));
        for (int row = 0; row < units.Length; row++)
        {
            double logDensity = 0;
            double unit = column.InBody(row) ? InBody(column.Values[row], out logDensity) : ToUnit(column.Cell(row), rng.NextDouble());
            units[row] = Math.Clamp(unit, Edge, 1 - Edge);
            logFactor += logMasses[column.Cell(row)] + (column.InBody(row) ? logDensity + LogPerUnit(column.Values[row]) : 0);
        }

        return (units, logFactor);
    }

    /// <summary>The cell and the standardised value at a point of the unit interval.</summary>
    public (int Cell, double Standard) Invert(double unit)
    {
        var (cell, fraction) = coder.FromUnit(unit);
        return (cell, Margin.FromCell(coder, margin, cell, Math.Clamp(fraction, Edge, 1 - Edge)));
    }

    /// <summary>The probability of a value at most this one, among those not missing, under a CDF of the unit interval.</summary>
    public double Cumulative(double value, Func<double, double> cdf)
    {
        if (double.IsNaN(value))
            return value;
        value = coder.Ruler.Tidy(value);
        double below = 0;
        double total = 0;
        for (int cell = 0; cell < coder.CellCount; cell++)
        {
            if (double.IsNaN(coder.Value(cell)))
                continue;
            double start = cdf(ToUnit(cell, 0));
            double mass = cdf(ToUnit(cell, 1)) - start;
            total += mass;
            if (cell != coder.BodyCell)
                below += coder.Value(cell) <= value ? mass : 0;
            else if (double.IsInfinity(value))
                below += value > 0 ? mass : 0;
            else
                below += cdf(InBody(coder.StandardUpTo(value), out _)) - start;
        }

        return total > 0 ? Math.Clamp(below / total, 0, 1) : 0;
    }

    private double ToUnit(int cell, double fraction) => Math.Min(coder.ToUnit(cell, fraction), 1);

    private double InBody(double standard, out double logDensity) =>
        ToUnit(coder.BodyCell, Math.Clamp(margin.ToUnit(standard, out logDensity), Edge, 1 - Edge));
}
