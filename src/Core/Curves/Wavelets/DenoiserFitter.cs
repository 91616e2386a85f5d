using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Chooses the prior of a <see cref="CurveDenoiser"/> that gives some curves the highest evidence.</summary>
internal static class DenoiserFitter
{
    /// <summary>Five numbers are learned, for which so many coefficients are plenty.</summary>
    private const int MostCoefficients = 32_768;

    /// <summary>The search ends after so many steps or at this tolerance, and takes its slopes over this nudge.</summary>
    private const int MostSteps = 30;
    private const double Tolerance = 0.01;
    private const double Nudge = 1e-4;

    /// <summary>A chance stays this many log-odds from even, and the degrees of freedom between these.</summary>
    private const double LargestLogOdds = 8;
    private const double LeastFreedom = 3;
    private const double MostFreedom = 300;

    /// <summary>With fewer points than this, a curve's noise cannot be told from its shape.</summary>
    private const int FewestPoints = 16;

    /// <summary>
    /// The noise is also measured in so many parts of a curve, of at least so many points.
    /// One that is so many times the whole's passes for signal.
    /// </summary>
    private const int Parts = 4;
    private const int ShortestPart = 32;
    private const double MostUnevenness = 2.5;

    public static CurveDenoiser Fit(Table table, TrainingContext context)
    {
        if (table.RowCount == 0)
            throw new ArgumentException("The training data has no rows. Supply at least one curve.");
        int points = table.Slots.Length;
        if (points < FewestPoints)
            context.Warn(Invariant($"Curves of {points} points are too short to tell their noise from their shape. Use at least {FewestPoints}."));

        int length = PaddedCurve.LengthFor(points);
        int[] rows = [.. new Rng(context.Seed).Permutation(table.RowCount).Take(Math.Max(1, MostCoefficients / length)).Order()];
        List<(double[] Coefficients, double Noise)> curves = [];
        List<double> unevenness = [];
        foreach (double[] curve in CurveTable.Curves(table.Take(rows, null)))
        {
            var coefficients = new double[length];
            PaddedCurve.Fill(curve, coefficients, PaddedCurve.StartFor(points));
            Wavelet.Forward(coefficients);
            if (CurveDenoiser.NoiseOf(curve, coefficients, PaddedCurve.StartFor(points)) is > 0 and var noise)
            {
                curves.Add((coefficients, noise));
                unevenness.Add(LoudestNoise(curve, coefficients) / noise);
            }
        }

        if (unevenness.Median() > MostUnevenness)
        {
            context.Warn(Invariant($"Part of each curve in {table.SourceName} is about {unevenness.Median():F0} times as noisy as the rest, ")
                + "and will keep most of its noise. Clean the parts as separate columns.");
        }

        static double LogPower((double[] Coefficients, double Noise) curve) =>
            Math.Log(1 + (TensorPrimitives.SumOfSquares(curve.Coefficients.AsSpan(1)) / (curve.Noise * curve.Noise)));
        double size = curves.Select(LogPower).DefaultIfEmpty().Average();
        double[] best = [0, 0, Math.Min(size, CurveDenoiser.LargestLogSlab), 1, Math.Log(LeastFreedom * MostFreedom) / 2];
        Action done = context.StartStage("Learning the curves' smoothness", MostSteps);
        double Objective(double[] point, double[] gradient)
        {
            double[] losses = context.Map(point.Length + 1, k =>
            {
                CurveDenoiser denoiser = At([.. point.Select((value, j) => j == k ? value + Nudge : value)]);
                var logRatios = new double[length];
                return -curves.Sum(curve => denoiser.Weigh(curve.Coefficients, curve.Noise, logRatios)) / Math.Max(curves.Count, 1);
            });
            for (int k = 0; k < gradient.Length; k++)
                gradient[k] = (losses[k] - losses[^1]) / Nudge;
            done();
            return losses[^1];
        }

        QuasiNewton.Minimize(Objective, best, MostSteps, Tolerance);
        return At(best);
    }

    private static double LoudestNoise(double[] curve, double[] coefficients)
    {
        int parts = Math.Clamp(curve.Length / ShortestPart, 1, Parts);
        int length = curve.Length / parts;
        int start = PaddedCurve.StartFor(curve.Length);
        return Enumerable.Range(0, parts).Max(part => CurveDenoiser.NoiseOf(curve.AsSpan(part * length, length), coefficients, start + (part * length)));
    }

    /// <summary>The denoiser at a point of the search: the log-odds of waking and of staying, the log slab, the decay, and the log freedom.</summary>
    private static CurveDenoiser At(double[] point)
    {
        static double Chance(double logOdds) => Logistic.Probability(Math.Clamp(logOdds, -LargestLogOdds, LargestLogOdds));
        return new(
            new(Chance(LargestLogOdds), Chance(point[0]), Chance(point[1])),
            Math.Clamp(point[2], -CurveDenoiser.LargestLogSlab, CurveDenoiser.LargestLogSlab),
            Math.Clamp(point[3], 0, CurveDenoiser.LargestDecay),
            Math.Clamp(Math.Exp(point[4]), LeastFreedom, MostFreedom));
    }
}
