namespace MLNet.TreeFlow;

/// <summary>The law of a sum of squared normal errors, from which a variance's posterior is drawn.</summary>
internal static class ChiSquare
{
    public static double Draw(Rng rng, double freedom) => 2 * Math.Exp(BetaSampler.LogGamma(rng, freedom / 2));
}
