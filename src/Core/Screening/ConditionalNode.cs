using System.Collections.Concurrent;
using MathNet.Numerics;
using MathNet.Numerics.Interpolation;

namespace MLNet.TreeFlow;

/// <summary>
/// The Bayes factor of a two-by-two table with fixed margins (Holmes et al. 2015, equation 17). The log odds ratio t is the
/// difference of the logits of two Beta(a, a) shares, against being 0.
/// </summary>
internal static class ConditionalNode
{
    /// <summary>A term this far below the largest, in logs, ends a sum.</summary>
    private const double Negligible = 30;

    /// <summary>A term of the likelihood this small beside the largest, which is 1, ends its sum.</summary>
    private const double NegligibleTerm = 1e-14;

    /// <summary>A log odds ratio is held within this, so that its exponential stays finite.</summary>
    private const double LargestLogOdds = 300;

    /// <summary>The integrand's mode is sought so far beyond its first guess, on either side of 0.</summary>
    private const double SearchMargin = 10;

    /// <summary>The trapezoid rule's steps, in widths of the hump: for the Bayes factor, and for the prior. Smaller ones are slower and more exact.</summary>
    private const double FactorStep = 0.125;
    private const double PriorStep = 0.4;

    /// <summary>The prior's spline has so many knots, and reaches at least this far. Beyond it the log density is a straight line.</summary>
    private const int Knots = 300;
    private const double LeastReach = 60;

    /// <summary>The caches are emptied at these sizes, which bounds their memory.</summary>
    private const int MostRemembered = 50_000;
    private const int MostPriors = 1000;

    // The same small tables come up in every column.
    private static readonly ConcurrentDictionary<(double, int, int, int, int), double> Tables = new();
    private static readonly ConcurrentDictionary<double, Func<double, double>> Priors = new();
    private static int _remembered;

    public static double LogBayesFactor(double a, int ownLeft, int ownRight, int restLeft, int restRight)
    {
        if (ownLeft + ownRight == 0 || restLeft + restRight == 0 || ownLeft + restLeft == 0 || ownRight + restRight == 0)
            return 0;
        var key = (a, ownLeft, ownRight, restLeft, restRight);
        if (Tables.TryGetValue(key, out double known))
            return known;
        if (Interlocked.Increment(ref _remembered) % MostRemembered == 0)
            Tables.Clear();
        if (Priors.Count > MostPriors)
            Priors.Clear();
        double logBayesFactor = Integrate(a, ownLeft, ownRight, restLeft, restRight);
        Tables[key] = logBayesFactor;
        return logBayesFactor;
    }

    private static double Integrate(double a, int ownLeft, int ownRight, int restLeft, int restRight)
    {
        // Moving k rows of the class to the left, and k of the rest to the right, gives every table with these margins.
        int least = -Math.Min(ownLeft, restRight);
        int most = Math.Min(ownRight, restLeft);
        double Ratio(int k) => (double)(ownRight - k) * (restLeft - k) / ((ownLeft + k + 1.0) * (restRight + k + 1.0));
        double LogWays(int k) => -SpecialFunctions.FactorialLn(ownLeft + k) - SpecialFunctions.FactorialLn(ownRight - k)
            - SpecialFunctions.FactorialLn(restLeft - k) - SpecialFunctions.FactorialLn(restRight + k);
        double LogLikelihood(double t)
        {
            double odds = Math.Exp(Math.Clamp(t, -LargestLogOdds, LargestLogOdds));
            double sum = 1;
            double term = 1;
            int mode = least;
            for (int high = most; mode < high;)
            {
                int middle = mode + ((high - mode) / 2);
                if (Ratio(middle) * odds > 1)
                    mode = middle + 1;
                else
                    high = middle;
            }

            for (int k = mode; k < most && term > NegligibleTerm; k++)
            {
                term *= Ratio(k) * odds;
                sum += term;
            }

            term = 1;
            for (int k = mode - 1; k >= least && term > NegligibleTerm; k--)
            {
                term /= Ratio(k) * odds;
                sum += term;
            }

            return LogWays(0) - LogWays(mode) - (mode * t) - Math.Log(sum);
        }

        // The integrand is log-concave. Its mode is near that of two shares fitted apart, and sinh stretches the steps in its tails.
        var logPrior = Priors.GetOrAdd(a, LogPrior);
        double pad = Math.Max(a, 0.5);
        double center = Math.Log((ownLeft + pad) * (restRight + pad) / ((ownRight + pad) * (restLeft + pad)));
        double width = Math.Sqrt((1 / (ownLeft + pad)) + (1 / (ownRight + pad)) + (1 / (restLeft + pad)) + (1 / (restRight + pad)));
        double LogIntegrand(double t) => LogLikelihood(t) + logPrior(t);
        if (a >= 1)
        {
            double reach = Math.Abs(center) + SearchMargin;
            center = FindMinimum.OfScalarFunctionConstrained(t => -LogIntegrand(t), -reach, reach, width / 4);
        }

        return LogIntegral(u => LogIntegrand(center + (width * Math.Sinh(u))) + Math.Log(width * Math.Cosh(u)), FactorStep) - LogLikelihood(0);
    }

    /// <summary>The log density of t, which is ∫ (2·cosh(t/2) + 2·cosh y)^(−2a) dy / B(a, a)², as a spline.</summary>
    private static Func<double, double> LogPrior(double a)
    {
        double unit = Math.Min(1, 1 / Math.Sqrt(a));
        double farthest = LeastReach + (Negligible / a);
        double logBeta = SpecialFunctions.BetaLn(a, a);
        double Exact(double t) => LogIntegral(
            y => -2 * a * Softmax.LogSumExp([t / 2, -t / 2, y, -y]),
            PriorStep * Math.Min(1, Math.Sqrt((Math.Cosh(t / 2) + 1) / (2 * a)))) - (2 * logBeta);
        double[] knots = Generate.LinearSpaced(Knots, 0, Math.Asinh(farthest / unit));
        double[] logs = Array.ConvertAll(knots, u => Exact(unit * Math.Sinh(u)));
        var spline = CubicSpline.InterpolateBoundariesSorted(
            knots, logs, SplineBoundaryCondition.FirstDerivative, 0, SplineBoundaryCondition.ParabolicallyTerminated, 0);
        return t => Math.Abs(t) < farthest ? spline.Interpolate(Math.Asinh(Math.Abs(t) / unit)) : logs[^1] - (a * (Math.Abs(t) - farthest));
    }

    /// <summary>The trapezoid rule, outward from 0, for a function with one hump that is given by its log.</summary>
    private static double LogIntegral(Func<double, double> log, double step)
    {
        List<double> logs = [log(0)];
        double largest = logs[0];
        foreach (int direction in (ReadOnlySpan<int>)[-1, 1])
        {
            for (int i = 1; i == 1 || logs[^1] > largest - Negligible; i++)
            {
                logs.Add(log(direction * i * step));
                largest = Math.Max(largest, logs[^1]);
            }
        }

        return Softmax.LogSumExp([.. logs]) + Math.Log(step);
    }
}
