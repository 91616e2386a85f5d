using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>Draws a standard normal that is known to lie in an interval.</summary>
internal static class TruncatedNormal
{
    /// <summary>Beyond this the tail is exponential to within 3%, and soon after its probability underflows.</summary>
    private const double FarTail = 6;

    public static double Draw(double lower, double upper, Rng rng)
    {
        // Probabilities keep their digits only in the lower tail.
        if (lower > 0)
            return -Draw(-upper, -lower, rng);
        if (upper < -FarTail)
        {
            double beyond = Math.Exp(-upper * (lower - upper));
            return upper - (Math.Log(beyond + (rng.NextDouble() * (1 - beyond))) / upper);
        }

        double from = Normal.CDF(0, 1, lower);
        double to = Normal.CDF(0, 1, upper);
        return Math.Clamp(Normal.InvCDF(0, 1, from + (rng.NextDouble() * (to - from))), lower, upper);
    }
}
