namespace MLNet.TreeFlow;

/// <summary>
/// The CDF of one column's body: a location and a scale, a heavy-tailed CDF that takes the whole line to the unit
/// interval, and the column's marginal trees fused into one map.
/// </summary>
internal sealed record Margin(double Center, double Scale, PiecewiseLinearMap Map)
{
    private readonly double _logScale = Math.Log(Scale);

    /// <summary>The CDF. The tail's log-density comes from the raw value, so it keeps falling after the CDF has rounded to 0 or 1.</summary>
    public double ToUnit(double value, out double logDensity)
    {
        double standard = (value - Center) / Scale;
        double unit = Map.Apply(StudentT2.CumulativeDistribution(standard), out double logSlope);
        logDensity = StudentT2.DensityLn(standard) - _logScale + logSlope;
        return unit;
    }

    public double FromUnit(double unit) => Center + (Scale * StudentT2.InverseCumulativeDistribution(Map.Invert(unit)));

    /// <summary>The standardised value that lies a fraction of the way through a cell.</summary>
    public static double FromCell(ColumnCoder coder, Margin? margin, int cell, double fraction) =>
        cell == coder.BodyCell ? margin!.FromUnit(fraction) : coder.StandardLevel(cell);

    public void Write(ModelWriter writer)
    {
        writer.Write(Center);
        writer.Write(Scale);
        Map.Write(writer);
    }

    public static Margin Read(ModelReader reader) => new(reader.ReadDouble(-1e40, 1e40), reader.ReadDouble(1e-60, 1e40), PiecewiseLinearMap.Read(reader));

    /// <summary>Reads the margin of each column that has a body. The others get null.</summary>
    public static Margin?[] ReadEach(ModelReader reader, ColumnCoder[] coders) => [.. coders.Select(coder => coder.HasBody ? Read(reader) : null)];
}
