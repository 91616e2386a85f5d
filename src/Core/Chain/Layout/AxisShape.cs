namespace MLNet.TreeFlow;

/// <summary>
/// A histogram that maps an axis onto a stretch of the unit interval. Beyond its ends the density falls with the square
/// of the distance, so that every value has a finite log-density.
/// </summary>
internal sealed class AxisShape
{
    private readonly double[] _edges;
    private readonly double[] _units;
    private readonly double[] _logDensities;
    private readonly double _lowerReach;
    private readonly double _upperReach;

    /// <param name="edges">The edges of the bins. A bin of no width is a level's.</param>
    /// <param name="units">The point of the unit interval at each edge.</param>
    /// <param name="stretch">The whole stretch. What the bins leave of it at each end is a tail's.</param>
    /// <param name="reaches">How far below and above the bins half of each tail lies.</param>
    public AxisShape(double[] edges, double[] units, ValueBounds stretch, (double Lower, double Upper) reaches)
    {
        _edges = edges;
        _units = units;
        _lowerReach = reaches.Lower;
        _upperReach = reaches.Upper;
        Stretch = stretch;
        _logDensities = new double[edges.Length - 1];
        for (int bin = 0; bin < _logDensities.Length; bin++)
            _logDensities[bin] = Log(units[bin + 1] - units[bin]) - Log(edges[bin + 1] - edges[bin]);
    }

    public ValueBounds Stretch { get; }

    /// <summary>The stretch without its tails.</summary>
    public ValueBounds Inner => new(_units[0], _units[^1]);

    private double LowerTail => _units[0] - Stretch.Minimum;

    private double UpperTail => Stretch.Maximum - _units[^1];

    public double ToUnit(double position) => ToUnit(position, position, out _);

    /// <summary>The point of the unit interval for the middle of a cell, and the log of the mean density over the cell.</summary>
    public double ToUnit(double lower, double upper, out double logDensity)
    {
        double middle = (lower + upper) / 2;
        if (middle < _edges[0])
        {
            logDensity = LogTail(LowerTail, _lowerReach, _edges[0] - upper, _edges[0] - lower);
            return Stretch.Minimum + (LowerTail * Beyond(_lowerReach, _edges[0] - middle));
        }

        if (middle >= _edges[^1])
        {
            logDensity = LogTail(UpperTail, _upperReach, lower - _edges[^1], upper - _edges[^1]);
            return Stretch.Maximum - (UpperTail * Beyond(_upperReach, middle - _edges[^1]));
        }

        int bin = SortedSearch.LastAtOrBelow(_edges, middle);
        logDensity = _logDensities[bin];
        return Between(_units, _edges, bin, middle);
    }

    /// <summary>The inverse of <see cref="ToUnit(double)"/>.</summary>
    public double FromUnit(double unit)
    {
        const double LeastShare = 1e-15;
        if (unit < _units[0])
            return _edges[0] - (_lowerReach * ((1 / Math.Max((unit - Stretch.Minimum) / LowerTail, LeastShare)) - 1));
        if (unit >= _units[^1])
            return _edges[^1] + (_upperReach * ((1 / Math.Max((Stretch.Maximum - unit) / UpperTail, LeastShare)) - 1));
        return Between(_edges, _units, SortedSearch.LastAtOrBelow(_units, unit), unit);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(_edges);
        writer.Write(_units);
        writer.Write(Stretch.Minimum);
        writer.Write(Stretch.Maximum);
        writer.Write(_lowerReach);
        writer.Write(_upperReach);
    }

    public static AxisShape Read(ModelReader reader)
    {
        double[] edges = reader.ReadDoubles(-Axis.LargestPosition, Axis.LargestPosition);
        double[] units = reader.ReadDoubles(0, 1);
        var stretch = new ValueBounds(reader.ReadDouble(0, 1), reader.ReadDouble(0, 1));
        bool isOrdered = edges.SequenceEqual(edges.Order()) && units.SequenceEqual(units.Order());
        ModelReader.Require(edges.Length >= 2 && edges.Length == units.Length && isOrdered, "a histogram's bins are out of order");
        ModelReader.Require(stretch.Minimum < units[0] && units[^1] < stretch.Maximum, "a histogram has no tails");
        return new(edges, units, stretch, (reader.ReadDouble(double.Epsilon, Axis.LargestPosition), reader.ReadDouble(double.Epsilon, Axis.LargestPosition)));
    }

    private static double Log(double value) => Math.Log(Math.Max(value, double.Epsilon));

    /// <summary>The share of a tail that lies beyond a distance.</summary>
    private static double Beyond(double reach, double distance) => reach / (reach + distance);

    private static double LogTail(double mass, double reach, double near, double far) =>
        Math.Log(mass) + Math.Log(reach) - Math.Log(reach + Math.Max(near, 0)) - Math.Log(reach + far);

    private static double Between(double[] results, double[] knots, int bin, double point) =>
        results[bin] + ((results[bin + 1] - results[bin]) * ((point - knots[bin]) / (knots[bin + 1] - knots[bin])));
}
