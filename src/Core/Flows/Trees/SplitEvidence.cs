using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace MLNet.TreeFlow;

/// <summary>
/// The log Bayes factor of each cut on a grid against leaving a node uniform (Awaya and Ma 2024, C.2.2). With θ the
/// left share of the volume, it is log B(θ + n_l, 1 − θ + n_r) − log B(θ, 1 − θ) − n_l log θ − n_r log(1 − θ).
/// Stirling's series turns that into two logarithms of ratios near 1, which vectorise and do not cancel in floats.
/// </summary>
internal sealed class SplitEvidence
{
    /// <summary>The log evidence of a cut that may not be made. It is finite, so that one can be subtracted from another.</summary>
    public const float NoCut = -1e30f;

    private static readonly SplitEvidence[] Grids = [new(16), new(32), new(64), new(128)];

    private readonly float[] _shares;
    private readonly float[] _constants;

    // Stirling's series is poor below 1, which happens only on an empty side; these are its errors there.
    private readonly float[] _emptyLeft;
    private readonly float[] _emptyRight;

    private SplitEvidence(int bins)
    {
        static float Error(double x) => (float)(SpecialFunctions.GammaLn(x) - Stirling(x));
        double[] shares = [.. Enumerable.Range(1, bins).Select(cut => Math.Min(cut, bins - 1) / (double)bins)];
        _shares = [.. shares.Select(share => (float)share)];
        _constants = [.. shares.Select(share => (float)(((share - 0.5) * Math.Log(share / (1 - share))) - SpecialFunctions.BetaLn(share, 1 - share)))];
        _constants[^1] = NoCut;
        _emptyLeft = [.. shares.Select(Error)];
        _emptyRight = [.. shares.Select(share => Error(1 - share))];
    }

    /// <summary>The evidence for a grid of 16, 32, 64 or 128 bins.</summary>
    public static SplitEvidence For(int bins) => Grids[BitOperations.Log2((uint)bins) - 4];

    /// <summary>Replaces each bin's count with the evidence for cutting at its upper edge. The last edge is no cut, and gets none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(Span<float> counts)
    {
        float total = 0;
        for (int bin = 0; bin < counts.Length; bin++)
        {
            total += counts[bin];
            counts[bin] = total;
        }

        float size = total + 1;
        var constant = new Vector<float>((0.5f * MathF.Log(2 * MathF.PI / size)) - (1 / (12 * size)));
        Vector<float> half = new(0.5f);
        Vector<float> twelfth = new(1f / 12);
        Vector<float> one = Vector<float>.One;
        for (int bin = 0; bin < counts.Length; bin += Vector<float>.Count)
        {
            Vector<float> share = new(_shares, bin);
            Vector<float> left = new(counts[bin..]);
            Vector<float> right = new Vector<float>(total) - left;
            Vector<int> noLeft = Vector.LessThan(left, half);
            Vector<int> noRight = Vector.LessThan(right, half);
            left = Vector.ConditionalSelect(noLeft, Vector<float>.Zero, Vector.ConditionalSelect(noRight, new Vector<float>(total), left));
            Vector<float> a = share + left;
            Vector<float> b = one - share + (new Vector<float>(total) - left);
            Vector<float> score = ((a - half) * Vector.Log(a / (share * size))) + ((b - half) * Vector.Log(b / ((one - share) * size)))
                + (twelfth * size / (a * b)) + constant + new Vector<float>(_constants, bin)
                + Vector.ConditionalSelect(noLeft, new Vector<float>(_emptyLeft, bin), Vector<float>.Zero)
                + Vector.ConditionalSelect(noRight, new Vector<float>(_emptyRight, bin), Vector<float>.Zero);
            score.CopyTo(counts[bin..]);
        }
    }

    private static double Stirling(double x) => ((x - 0.5) * Math.Log(x)) - x + (0.5 * Math.Log(2 * Math.PI)) + (1 / (12 * x));
}
