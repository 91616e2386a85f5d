using System.Numerics.Tensors;
using MathNet.Numerics;

namespace MLNet.TreeFlow;

/// <summary>
/// Cleans a curve by the normal inverse-gamma hidden Markov tree of Soriano (2015), section 4.2.2. A coefficient at level j is 0, or normal with
/// τ 2^(−αj) times the variance of its noise, which is inverse-gamma about that of the whole curve.
/// </summary>
/// <param name="Tree">Which coefficients are 0.</param>
/// <param name="LogSlab">The log of how many times its noise's variance the coarsest coefficient has when it is on: log τ.</param>
/// <param name="Decay">How fast that falls from level to level: α.</param>
/// <param name="Freedom">The degrees of freedom, ν: the more, the more alike the coefficients' noise.</param>
internal sealed record CurveDenoiser(MarkovTree Tree, double LogSlab, double Decay, double Freedom)
{
    /// <summary>A fit stays within these, which keeps the slab of every level finite.</summary>
    public const double LargestLogSlab = 60;
    public const double LargestDecay = 6;

    /// <summary>Saved degrees of freedom beyond this are damage.</summary>
    private const double LargestSavedFreedom = 1e6;

    /// <summary>The result is averaged over so many placings of the curve, which takes out the ripples that any one leaves beside a jump.</summary>
    private const int Shifts = 8;

    /// <summary>The median size of a standard normal.</summary>
    private const double NormalMedianSize = 0.6745;

    /// <summary>So many equal points in a row are padding or a sensor at its limit, and say nothing of the noise.</summary>
    private const int FlatRun = 16;

    private readonly double _constant = SpecialFunctions.GammaLn(Freedom + 1.5) - SpecialFunctions.GammaLn(Freedom + 1) - (Math.Log(2 * Math.PI * Freedom) / 2);

    public static CurveDenoiser Read(ModelReader reader)
    {
        // A chance of 0 or 1 would have an infinite logarithm.
        const double Edge = 1e-9;
        double Chance() => reader.ReadDouble(Edge, 1 - Edge);
        var tree = new MarkovTree(Root: Chance(), Waking: Chance(), Staying: Chance());
        double logSlab = reader.ReadDouble(-LargestLogSlab, LargestLogSlab);
        double decay = reader.ReadDouble(0, LargestDecay);
        return new(tree, logSlab, decay, reader.ReadDouble(1, LargestSavedFreedom));
    }

    /// <summary>
    /// A curve's own noise, from the median size of its finest coefficients where it is neither missing nor flat.
    /// It is 0 for a curve that has none.
    /// </summary>
    public static double NoiseOf(ReadOnlySpan<double> curve, ReadOnlySpan<double> coefficients, int start)
    {
        using var scratch = new Scratch<double>(curve.Length);
        Span<double> sizes = scratch.Span;
        int count = 0;
        for (int j = 1 + (start % 2); j + 1 < curve.Length; j += 2)
        {
            if (double.IsFinite(curve[j - 1] + curve[j] + curve[j + 1]) && !IsFlat(curve, j))
                sizes[count++] = Math.Abs(coefficients[(coefficients.Length + start + j) / 2]);
        }

        sizes[..count].Sort();
        return count == 0 ? 0 : (sizes[(count - 1) / 2] + sizes[count / 2]) / 2 / NormalMedianSize;
    }

    /// <summary>The log-density of a coefficient, in units of the curve's noise, whose slab has this factor; 0 for the state off.</summary>
    public double LogDensity(double coefficient, double slab) =>
        _constant - (Math.Log(1 + slab) / 2) - ((Freedom + 1.5) * Math.Log(1 + (coefficient * coefficient / (2 * Freedom * (1 + slab)))));

    /// <summary>
    /// The log evidence of a curve's coefficients, in units of its noise.
    /// It leaves each one's log ratio for <see cref="MarkovTree.Spread"/>.
    /// </summary>
    public double Weigh(ReadOnlySpan<double> coefficients, double noise, Span<double> logRatios)
    {
        double allOff = 0;
        double slab = 0;
        logRatios[0] = 0;
        for (int node = 1; node < coefficients.Length; node++)
        {
            slab = int.IsPow2(node) ? SlabAt(node) : slab;
            double off = LogDensity(coefficients[node] / noise, 0);
            logRatios[node] = LogDensity(coefficients[node] / noise, slab) - off;
            allOff += off;
        }

        return allOff + Tree.Gather(logRatios);
    }

    /// <summary>Writes the posterior mean of the curve, gaps included. A curve with no finite point stays missing.</summary>
    public void Denoise(ReadOnlySpan<double> curve, Span<double> result)
    {
        int length = PaddedCurve.LengthFor(curve.Length);
        using var values = new Scratch<double>(length);
        using var chances = new Scratch<double>(length);
        double noise = 0;
        result.Clear();
        for (int shift = 0; shift < Shifts; shift++)
        {
            int start = PaddedCurve.StartFor(curve.Length) + shift - (Shifts / 2);
            if (!PaddedCurve.Fill(curve, values.Span, start))
            {
                result.Fill(double.NaN);
                return;
            }

            Wavelet.Forward(values.Span);
            noise = shift == 0 ? NoiseOf(curve, values.Span, start) : noise;
            if (noise > 0 && double.IsFinite(Weigh(values.Span, noise, chances.Span)))
                Shrink(values.Span, chances.Span);
            Wavelet.Inverse(values.Span);
            TensorPrimitives.MultiplyAdd(values.Span.Slice(start, curve.Length), 1.0 / Shifts, result, result);
        }
    }

    public void Write(ModelWriter writer) => Array.ForEach([Tree.Root, Tree.Waking, Tree.Staying, LogSlab, Decay, Freedom], writer.Write);

    private static bool IsFlat(ReadOnlySpan<double> curve, int point)
    {
        int first = point;
        while (first > 0 && point - first < FlatRun && curve[first - 1] == curve[point])
            first--;
        return first + FlatRun <= curve.Length && !curve.Slice(first, FlatRun).ContainsAnyExcept(curve[point]);
    }

    /// <summary>An active coefficient is never expected to be smaller than its noise.</summary>
    private double SlabAt(int node) => 1 + Math.Exp(LogSlab - (Decay * Math.Log(2) * int.Log2(node)));

    private void Shrink(Span<double> coefficients, Span<double> logRatios)
    {
        Tree.Spread(logRatios);
        double slab = 0;
        for (int node = 1; node < coefficients.Length; node++)
        {
            slab = int.IsPow2(node) ? SlabAt(node) : slab;
            coefficients[node] *= logRatios[node] * slab / (1 + slab);
        }
    }
}
