namespace MLNet.TreeFlow;

/// <summary>Beta draws from an <see cref="Rng"/>. They are made in logs, because the gamma draws of a small shape underflow.</summary>
internal static class BetaSampler
{
    public static double Draw(Rng rng, double alpha, double beta) => Logistic.Probability(LogGamma(rng, alpha) - LogGamma(rng, beta));

    /// <summary>The log of a gamma draw, by the method of Marsaglia and Tsang (2000).</summary>
    public static double LogGamma(Rng rng, double shape)
    {
        if (shape < 1)
            return LogGamma(rng, shape + 1) + (Math.Log(rng.NextDouble()) / shape);
        double mode = shape - (1.0 / 3);
        double spread = 1 / Math.Sqrt(9 * mode);
        while (true)
        {
            double normal = rng.NextNormal();
            double root = 1 + (spread * normal);
            if (root <= 0)
                continue;
            double logCube = 3 * Math.Log(root);
            if (Math.Log(rng.NextDouble()) < (0.5 * normal * normal) + (mode * (1 - (root * root * root) + logCube)))
                return Math.Log(mode) + logCube;
        }
    }
}
