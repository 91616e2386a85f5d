namespace MLNet.TreeFlow;

/// <summary>A fitted classifier of curves. It is immutable and safe to share between threads.</summary>
public sealed class CurveDiscriminantModel
{
    /// <summary>No table has classes so uneven, so saved log-odds beyond this are damage.</summary>
    private const double LargestPriorLogOdds = 100;

    private readonly double[] _centers;
    private readonly double[] _spreads;
    private readonly ClassCurves _classes;
    private readonly double _priorLogOdds;
    private readonly double _tempering;

    internal CurveDiscriminantModel(double[] centers, double[] spreads, ClassCurves classes, double priorLogOdds, double tempering, CurveRegion[] regions)
    {
        _centers = centers;
        _spreads = spreads;
        _classes = classes;
        _priorLogOdds = priorLogOdds;
        _tempering = tempering;
        Regions = regions.AsReadOnly();
    }

    /// <summary>The stretches in which the classes more likely than not differ, in their mean or their noise, in order along the curve.</summary>
    public IReadOnlyList<CurveRegion> Regions { get; }

    internal int Length => _centers.Length;

    internal static CurveDiscriminantModel Read(ModelReader reader)
    {
        double[] centers = reader.ReadDoubles();
        double[] spreads = reader.ReadDoubles(double.Epsilon);
        ModelReader.Require(spreads.Length == centers.Length, "a curve's spreads do not match its points");
        var classes = ClassCurves.Read(reader, centers.Length);
        double priorLogOdds = reader.ReadDouble(-LargestPriorLogOdds, LargestPriorLogOdds);
        double tempering = reader.ReadDouble(0, 1);
        return new(centers, spreads, classes, priorLogOdds, tempering, reader.ReadList(() => CurveRegion.Read(reader)));
    }

    /// <summary>The log-odds of the class true.</summary>
    internal double Score(ReadOnlySpan<double> curve)
    {
        using var standard = new Scratch<float>(Length);
        for (int j = 0; j < curve.Length; j++)
            standard.Span[j] = LabelledCurves.Standardize(curve[j], _centers[j], _spreads[j]);
        return _priorLogOdds + (_tempering * _classes.LogRatio(standard.Span));
    }

    internal void Write(ModelWriter writer)
    {
        writer.Write(_centers);
        writer.Write(_spreads);
        _classes.Write(writer);
        writer.Write(_priorLogOdds);
        writer.Write(_tempering);
        writer.WriteList(Regions, region => region.Write(writer));
    }
}
