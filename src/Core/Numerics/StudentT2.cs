namespace MLNet.TreeFlow;

/// <summary>Student's t with two degrees of freedom: heavy-tailed, with closed forms. It maps the whole line to (0, 1).</summary>
internal static class StudentT2
{
    /// <summary>Its square is still finite.</summary>
    private const double LargestDistance = 1e150;

    public static double CumulativeDistribution(double x)
    {
        // This form of the tail does not cancel.
        double distance = Math.Min(Math.Abs(x), LargestDistance);
        double root = Math.Sqrt(2 + (distance * distance));
        double tail = 1 / (root * (root + distance));
        return x < 0 ? tail : 1 - tail;
    }

    public static double DensityLn(double x)
    {
        double distance = Math.Min(Math.Abs(x), LargestDistance);
        return -1.5 * Math.Log(2 + (distance * distance));
    }

    public static double InverseCumulativeDistribution(double p)
    {
        p = Math.Clamp(p, 1e-300, 1 - 1e-16);
        return ((2 * p) - 1) / Math.Sqrt(2 * p * (1 - p));
    }
}
