using MathNet.Numerics;

namespace MLNet.TreeFlow;

/// <summary>The marginal likelihood of the counts in one node of a Pólya tree.</summary>
internal static class NodeEvidence
{
    /// <summary>From here up, three terms of Stirling's series give a log-gamma to about 1e-12.</summary>
    private const double Large = 20;

    /// <summary>log Γ(a + n) − log Γ(a), without the cancellation that the difference has when a is large.</summary>
    public static double LogRising(double a, double n)
    {
        if (n == 0)
            return 0;
        if (n == 1)
            return Math.Log(a);
        if (a < Large)
            return LogGamma(a + n) - LogGamma(a);
        return (n * (Math.Log(a + n) - 1)) + ((a - 0.5) * SpecialFunctions.Log1p(n / a)) + Correction(a + n) - Correction(a);
    }

    /// <summary>
    /// The log probability of one sequence with these counts when the left share is Beta(α, β): log B(α + left, β + right) − log B(α, β).
    /// </summary>
    public static double LogBeta(double alpha, double beta, double left, double right) =>
        LogRising(alpha, left) + LogRising(beta, right) - LogRising(alpha + beta, left + right);

    // Small arguments climb to where the series holds, which is several times faster than a general log-gamma.
    private static double LogGamma(double x)
    {
        double product = 1;
        for (; x < Large; x++)
            product *= x;
        return ((x - 0.5) * Math.Log(x)) - x + Constants.LogSqrt2Pi + Correction(x) - Math.Log(product);
    }

    private static double Correction(double x)
    {
        double square = 1 / (x * x);
        return ((1.0 / 12) - (square * ((1.0 / 360) - (square / 1260)))) / x;
    }
}
