namespace MLNet.TreeFlow;

/// <summary>One column's member of a family. It reshapes the body's stretch of the unit interval, and leaves the levels alone.</summary>
internal readonly record struct CenteredMargin(ParametricFamily Family, double Start, double Width, double Location, double Scale)
{
    /// <summary>Keeps the start of the body about as far out as rounding leaves its end.</summary>
    private const double Edge = 1e-15;

    /// <summary>A saved location or scale is at most this large, and a scale at least its inverse, which keeps every density finite.</summary>
    private const double Largest = 1e12;

    public bool InBody(double unit) => Width > 0 && unit >= Start && unit <= Start + Width;

    /// <summary>The column's standardised value at a point of the body.</summary>
    public double Standard(double unit) => StudentT2.InverseCumulativeDistribution(Math.Max((unit - Start) / Width, Edge));

    public double Cdf(double unit, out double logDensity)
    {
        logDensity = 0;
        if (!InBody(unit))
            return unit;
        double standard = Standard(unit);
        double z = (standard - Location) / Scale;
        logDensity = Family.DensityLn(z) - Math.Log(Scale) - StudentT2.DensityLn(standard);
        return Start + (Width * Family.Cdf(z));
    }

    public double Quantile(double p) =>
        InBody(p) ? Start + (Width * StudentT2.CumulativeDistribution(Location + (Scale * Family.Quantile((p - Start) / Width)))) : p;

    public void Write(ModelWriter writer)
    {
        writer.Write((int)Family);
        foreach (double value in (double[])[Start, Width, Location, Scale])
            writer.Write(value);
    }

    public static CenteredMargin Read(ModelReader reader) => new(
        Family: reader.ReadEnum<ParametricFamily>(),
        Start: reader.ReadDouble(0, 1),
        Width: reader.ReadDouble(0, 1),
        Location: reader.ReadDouble(-Largest, Largest),
        Scale: reader.ReadDouble(1 / Largest, Largest));
}
