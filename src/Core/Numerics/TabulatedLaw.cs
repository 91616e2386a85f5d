namespace MLNet.TreeFlow;

/// <summary>A distribution kept as its quantiles. The log-odds run straight between them, and on beyond the last, so the tails fall exponentially.</summary>
internal sealed class TabulatedLaw
{
    /// <summary>
    /// The middle has a knot at each of so many equal shares. Each tail has more, at even steps of the log-odds, out to about 1 in 10 million.
    /// </summary>
    private const int Shares = 128;
    private const int TailKnots = 28;
    private const double TailStep = 0.4;

    /// <summary>Knots are at least this far apart, relative to their size.</summary>
    private const double LeastGap = 1e-13;

    private static readonly double[] LogOdds = Levels();

    private readonly double[] _values;

    private TabulatedLaw(double[] values) => _values = values;

    /// <summary>The law as one point between each two knots, with the probability between them.</summary>
    public IEnumerable<(double Value, double Probability)> Points => Enumerable.Range(0, _values.Length - 1)
        .Select(k => ((_values[k] + _values[k + 1]) / 2, Tails.OfLogOdds(LogOdds[k]).Until(Tails.OfLogOdds(LogOdds[k + 1]))));

    public static TabulatedLaw Of(Func<double, Tails> tailsAt)
    {
        var law = RowLaw.Of(tailsAt);
        var values = new double[LogOdds.Length];
        values[0] = law.ValueAt([], LogOdds[0], -1, 1);
        for (int k = 1; k < values.Length; k++)
        {
            double last = values[k - 1];
            double gap = k > 1 ? last - values[k - 2] : 1;
            values[k] = Math.Max(law.ValueAt([], LogOdds[k], last, last + (2 * gap)), last + (LeastGap * Math.Max(1, Math.Abs(last))));
        }

        return new(values);
    }

    /// <summary>The equal mixture of some laws.</summary>
    public static TabulatedLaw OfMean(IReadOnlyList<Func<double, Tails>> laws) =>
        Of(value => 1.0 / laws.Count * laws.Aggregate(default(Tails), (sum, law) => sum + law(value)));

    public static TabulatedLaw Read(ModelReader reader)
    {
        const double Largest = 1e18;
        double[] values = reader.ReadDoubles(-Largest, Largest);
        ModelReader.Require(Interpolation.AreKnots(values, LogOdds), "a distribution's quantiles do not rise");
        return new(values);
    }

    public Tails TailsAt(double value) => Tails.OfLogOdds(Interpolation.Between(_values, LogOdds, value));

    public double Quantile(double probability) => Interpolation.Between(LogOdds, _values, Logistic.LogOdds(probability));

    public double DensityLn(double value)
    {
        int knot = SortedSearch.LastAtOrBelow(_values.AsSpan(..^1), value);
        double slope = (LogOdds[knot + 1] - LogOdds[knot]) / (_values[knot + 1] - _values[knot]);
        double size = Math.Abs(LogOdds[knot] + (slope * (value - _values[knot])));
        return Math.Log(slope) - size - (2 * Math.Log(1 + Math.Exp(-size)));
    }

    /// <summary>The law of the sum of a draw from this and an independent one from another.</summary>
    public TabulatedLaw Plus(TabulatedLaw other)
    {
        // Points of the narrower law lie close together on the scale of the wider one.
        if (other.Quantile(0.75) - other.Quantile(0.25) > Quantile(0.75) - Quantile(0.25))
            return other.Plus(this);
        var points = other.Points.ToArray();
        return Of(value => points.Aggregate(default(Tails), (sum, point) => sum + (point.Probability * TailsAt(value - point.Value))));
    }

    public void Write(ModelWriter writer) => writer.Write(_values);

    private static double[] Levels()
    {
        double[] middle = [.. Enumerable.Range(1, Shares - 1).Select(share => Logistic.LogOdds((double)share / Shares))];
        double[] tail = [.. Enumerable.Range(1, TailKnots).Select(knot => middle[^1] + (knot * TailStep))];
        return [.. tail.Select(level => -level).Order(), .. middle, .. tail];
    }
}
