namespace MLNet.TreeFlow;

/// <summary>
/// A cumulative hazard that follows a parametric one at its own rate in each band of time. It is a tree-CDF whose every split
/// asks whether the event comes in this band or later, so a censored row simply leaves the tree where it was last seen.
/// </summary>
internal sealed class Baseline
{
    /// <summary>No saved start or rate is larger, which keeps their products finite.</summary>
    private const double Largest = 1e100;

    private readonly HazardCenter _center;
    private readonly double[] _starts;
    private readonly double[] _rates;
    private readonly double[] _reached;

    /// <param name="center">The parametric hazard.</param>
    /// <param name="starts">What it has reached where each band starts, from 0.</param>
    /// <param name="rates">The factor on it in each band.</param>
    public Baseline(HazardCenter center, double[] starts, double[] rates)
    {
        _center = center;
        _starts = starts;
        _rates = rates;
        _reached = new double[starts.Length];
        for (int band = 1; band < starts.Length; band++)
            _reached[band] = _reached[band - 1] + (rates[band - 1] * (starts[band] - starts[band - 1]));
    }

    public static Baseline Read(ModelReader reader)
    {
        var center = HazardCenter.Read(reader);
        double[] starts = reader.ReadDoubles(0, Largest);
        double[] rates = reader.ReadDoubles(double.Epsilon, Largest);
        ModelReader.Require(Interpolation.AreKnots(starts, starts) && starts[0] == 0 && rates.Length == starts.Length, "a hazard's bands are out of order");
        return new(center, starts, rates);
    }

    public double CumulativeHazard(double value)
    {
        double parametric = _center.CumulativeHazard(value);
        return CumulativeHazard(parametric, SortedSearch.LastAtOrBelow(_starts, parametric));
    }

    /// <summary>The same, for a caller that has the parametric hazard and its band already.</summary>
    public double CumulativeHazard(double parametric, int band) => _reached[band] + (_rates[band] * (parametric - _starts[band]));

    public void Write(ModelWriter writer)
    {
        _center.Write(writer);
        writer.Write(_starts);
        writer.Write(_rates);
    }
}
