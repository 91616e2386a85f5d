namespace MLNet.TreeFlow;

/// <summary>
/// The size of a Metropolis proposal, tuned toward a wanted share of acceptances. The tuning fades but never ends, which keeps the
/// chain's law (Roberts and Rosenthal 2007) and follows a posterior that goes on sharpening.
/// </summary>
/// <param name="start">The first size.</param>
/// <param name="wantedShare">By default 0.44, which is best for a random walk in one dimension.</param>
internal sealed class StepSize(double start, double wantedShare = 0.44)
{
    /// <summary>The log size moves by this much at first, and by less as the square root of the proposals so far.</summary>
    private const double FirstRate = 1.5;

    private int _tuned;

    public double Value { get; private set; } = start;

    /// <summary>The Metropolis rule. A ratio that is NaN is refused.</summary>
    public static bool Metropolis(double logRatio, Rng rng) => logRatio >= 0 || Math.Log(rng.NextDouble()) < logRatio;

    /// <summary>A normal step of this size.</summary>
    public double Draw(Rng rng) => Value * rng.NextNormal();

    /// <summary>Decides on a proposal that was made at this size.</summary>
    public bool Accepts(double logRatio, Rng rng)
    {
        double chance = double.IsNaN(logRatio) ? 0 : Math.Exp(Math.Min(logRatio, 0));
        _tuned++;
        Value *= Math.Exp((chance - wantedShare) * FirstRate / Math.Sqrt(_tuned));
        return Metropolis(logRatio, rng);
    }
}
