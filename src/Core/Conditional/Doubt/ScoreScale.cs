using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>Maps a source's positions to normal scores and back, through its quantiles at evenly spaced scores.</summary>
internal sealed class ScoreScale(double[] knots)
{
    private const int Knots = 33;
    private const double Step = 0.2;
    private const int Middle = Knots / 2;

    public static ScoreScale Fit(double[] positions)
    {
        double[] sorted = [.. positions.Where(position => !double.IsNaN(position)).DefaultIfEmpty().Order()];
        return new([.. Enumerable.Range(0, Knots).Select(k => sorted[(int)(Normal.CDF(0, 1, (k - Middle) * Step) * sorted.Length)])]);
    }

    public static ScoreScale Read(ModelReader reader)
    {
        double[] knots = reader.ReadDoubles();
        ModelReader.Require(knots.Length == Knots && knots.SequenceEqual(knots.Order()), "a feature's quantiles are absent or out of order");
        return new(knots);
    }

    /// <summary>A value that many rows share gets the score in the middle of theirs, and a missing one gets 0.</summary>
    public double ScoreOf(double position)
    {
        if (double.IsNaN(position))
            return 0;
        position = Math.Clamp(position, knots[0], knots[^1]);
        int last = SortedSearch.LastAtOrBelow(knots, position);
        if (knots[last] < position)
            return Step * (last - Middle + (((position / 2) - (knots[last] / 2)) / ((knots[last + 1] / 2) - (knots[last] / 2))));
        int first = Array.IndexOf(knots, position);
        return first == last ? Step * (last - Middle) : Normal.InvCDF(0, 1, (Probability(first) + Probability(last)) / 2);
    }

    public double PositionAt(double score)
    {
        double place = Math.Clamp((score / Step) + Middle, 0, Knots - 1);
        int below = Math.Min((int)place, Knots - 2);
        return double.Lerp(knots[below], knots[below + 1], place - below);
    }

    public void Write(ModelWriter writer) => writer.Write(knots);

    private static double Probability(int knot) => Normal.CDF(0, 1, (knot - Middle) * Step);
}
