using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>Maps a column's numbers to the normal law by their rank, and goes on past the training values by their logarithm.</summary>
internal sealed class NormalScores
{
    /// <summary>The scores between knots.</summary>
    private const double Spacing = 0.2;

    /// <summary>The outermost knots have this many rows beyond them. An extreme training row then scores as a new one would, and not by its rank.</summary>
    private const int RowsBeyond = 10;

    /// <summary>Past a knot, the scale is straight for about this many deviations before it bends into a logarithm.</summary>
    private const double StraightScores = 4;

    /// <summary>Differences of numbers within this cannot overflow.</summary>
    private const double Largest = 1e300;

    private readonly double[] _values;
    private readonly double[] _scores;

    /// <summary>The distance past an outermost knot that counts as about one more deviation, below and above.</summary>
    private readonly double _lowPace;
    private readonly double _highPace;

    private NormalScores(double[] values, double[] scores, ValueBounds range)
    {
        const int PaceKnots = 5;
        double Pace(int from, int to) => from == to ? Math.Max(Math.Abs(values[0]), 1) : (values[to] - values[from]) / (scores[to] - scores[from]);

        _values = values;
        _scores = scores;
        Range = range;
        _lowPace = Math.Max(Pace(0, Math.Min(PaceKnots, values.Length - 1)), double.Epsilon);
        _highPace = Math.Max(Pace(Math.Max(values.Length - 1 - PaceKnots, 0), values.Length - 1), double.Epsilon);
    }

    /// <summary>The training values, less the outermost at each end, which may be wild.</summary>
    public ValueBounds Range { get; }

    public static NormalScores Of(IEnumerable<double> numbers)
    {
        double[] sorted = [.. numbers.Where(double.IsFinite).Select(Limit).DefaultIfEmpty()];
        Array.Sort(sorted);
        int outermost = Math.Min(RowsBeyond, sorted.Length / 10);
        int wild = Math.Min(outermost, 1);
        int reach = (int)Math.Ceiling(-Normal.InvCDF(0, 1, 0.5 / sorted.Length) / Spacing);
        int PlaceOf(int knot) => Math.Clamp((int)(Normal.CDF(0, 1, knot * Spacing) * sorted.Length), outermost, sorted.Length - 1 - outermost);
        double[] values = [.. Enumerable.Range(-reach, (2 * reach) + 1).Select(knot => sorted[PlaceOf(knot)]).Distinct()];

        int CountUpTo(double value) => sorted[0] > value ? 0 : SortedSearch.LastAtOrBelow(sorted, value) + 1;
        double MiddleShare(double value) => (CountUpTo(Math.BitDecrement(value)) + CountUpTo(value)) / (2.0 * sorted.Length);
        return new(values, Array.ConvertAll(values, value => Normal.InvCDF(0, 1, MiddleShare(value))), new(sorted[wild], sorted[^(1 + wild)]));
    }

    /// <summary>0 for NaN.</summary>
    public double Score(double value)
    {
        if (value >= _values[^1])
            return _scores[^1] + Beyond(Limit(value) - _values[^1], _highPace);
        if (value < _values[0])
            return _scores[0] - Beyond(_values[0] - Limit(value), _lowPace);
        return double.IsNaN(value) ? 0 : Interpolation.Between(_values, _scores, value);
    }

    /// <summary>The inverse of <see cref="Score"/>, held within <see cref="Range"/>.</summary>
    public double ValueAt(double score)
    {
        static double Distance(double beyond, double pace) => StraightScores * pace * (Math.Exp(beyond / StraightScores) - 1);
        if (score >= _scores[^1])
            return Math.Min(_values[^1] + Distance(score - _scores[^1], _highPace), Range.Maximum);
        if (score >= _scores[0])
            return Interpolation.Between(_scores, _values, score);
        return Math.Max(_values[0] - Distance(_scores[0] - score, _lowPace), Range.Minimum);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(_values);
        writer.Write(_scores);
        writer.Write(Range.Minimum);
        writer.Write(Range.Maximum);
    }

    public static NormalScores Read(ModelReader reader)
    {
        const double LargestScore = 10;
        double[] values = reader.ReadDoubles(-Largest, Largest);
        double[] scores = reader.ReadDoubles(-LargestScore, LargestScore);
        ModelReader.Require(Interpolation.AreKnots(values, scores), "a column's quantiles are out of order");
        return new(values, scores, new(reader.ReadDouble(-Largest, values[0]), reader.ReadDouble(values[^1], Largest)));
    }

    private static double Limit(double value) => Math.Clamp(value, -Largest, Largest);

    private static double Beyond(double distance, double pace) => StraightScores * Math.Log(1 + Math.Min(distance / pace / StraightScores, Largest));
}
