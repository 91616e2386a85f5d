using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>A candidate cut of a node.</summary>
/// <param name="Axis">The axis.</param>
/// <param name="LeftVolume">The left side's share of the box.</param>
/// <param name="LeftWeight">The weight of the rows on the left.</param>
/// <param name="CountGain">The log-likelihood gained by giving each side its share of the rows, whatever their features.</param>
/// <param name="FeatureGain">The further gain that logistic regression would bring, to second order.</param>
internal readonly record struct Cut(int Axis, double LeftVolume, double LeftWeight, double CountGain, double FeatureGain);

/// <summary>
/// Scores every cut on an axis without fitting a classifier. For whitened features z and a left share p of n rows, Rao's
/// score statistic is |Σ_left z|² / (n p (1 − p)), and half of it estimates the gain. Sums by bin give it for all cuts in one pass.
/// </summary>
internal static class CutScorer
{
    /// <summary>With less than this for n p (1 − p), one side has only a row or two, and the statistic is far from its normal approximation.</summary>
    private const double LeastSpread = 2;

    /// <param name="axis">The axis.</param>
    /// <param name="positions">Each row's position in the node's box on that axis, from 0 to 1.</param>
    /// <param name="weights">Each row's weight.</param>
    /// <param name="whitened">The whitened features.</param>
    /// <param name="shift">How far the grid is moved left, in bins, from −½ to ½.</param>
    public static Cut[] Score(int axis, double[] positions, float[] weights, IReadOnlyList<float[]> whitened, double shift)
    {
        const int Bins = ConditionalSettings.Bins;
        var bins = new byte[positions.Length];
        Span<float> totals = stackalloc float[Bins];
        Span<float> sums = stackalloc float[Bins];
        Span<float> squares = stackalloc float[Bins];
        for (int i = 0; i < bins.Length; i++)
        {
            bins[i] = (byte)Math.Clamp((int)((positions[i] * Bins) + shift), 0, Bins - 1);
            totals[bins[i]] += weights[i];
        }

        foreach (float[] column in whitened)
        {
            sums.Clear();
            for (int i = 0; i < bins.Length; i++)
                sums[bins[i]] += weights[i] * column[i];
            float left = 0;
            for (int bin = 0; bin < Bins; bin++)
            {
                left += sums[bin];
                squares[bin] += left * left;
            }
        }

        var cuts = new Cut[Bins - 1];
        double total = TensorPrimitives.Sum<float>(totals);
        double leftWeight = 0;
        static double Term(double weight, double expected) => weight > 0 ? weight * Math.Log(weight / expected) : 0;
        for (int bin = 0; bin < cuts.Length; bin++)
        {
            leftWeight += totals[bin];
            double volume = (bin + 1 - shift) / Bins;
            double right = Math.Max(0, total - leftWeight);
            double spread = leftWeight * right / total;
            double countGain = Term(leftWeight, total * volume) + Term(right, total * (1 - volume));
            double featureGain = spread < LeastSpread ? 0 : squares[bin] / (2 * spread);
            cuts[bin] = new(axis, volume, leftWeight, countGain, featureGain);
        }

        return cuts;
    }
}
