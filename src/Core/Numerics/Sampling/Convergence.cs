using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Whether chains of draws have settled on one distribution.</summary>
internal static class Convergence
{
    /// <summary>The usual limit on <see cref="Disagreement"/> (Gelman and Rubin 1992).</summary>
    public const double Limit = 1.1;

    /// <summary>Split R-hat: the spread of all draws over that within each half of each chain. It is 1 when they agree.</summary>
    public static double Disagreement(IEnumerable<double[]> chains)
    {
        double[][] halves = [.. chains.SelectMany(chain => (double[][])[chain[..(chain.Length / 2)], chain[^(chain.Length / 2)..]])];
        double within = halves.Average(half => half.Variance());
        double between = halves.Select(half => half.Mean()).Variance();
        double length = halves[0].Length;
        return between == 0 ? 1 : Math.Sqrt(((length - 1) / length) + (between / within));
    }
}
