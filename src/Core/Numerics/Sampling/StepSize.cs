namespace MLNet.TreeFlow;

/// <summary>The size of a Metropolis proposal. While a chain warms up, it is tuned until the wanted share of proposals is accepted.</summary>
/// <param name="start">The first size.</param>
/// <param name="wantedShare">By default 0.44, which is best for a random walk in one dimension.</param>
internal sealed class StepSize(double start, double wantedShare = 0.44)
{
    /// <summary>The log size moves by this much at first, and by less as the square root of the proposals so far, down to the least rate.</summary>
    private const double FirstRate = 1.5;
    private const double LeastRate = 0.05;

    private int _tuned;

    public double Value { get; private set; } = start;

    /// <summary>The Metropolis rule. A ratio that is NaN is refused.</summary>
    public static bool Accepts(double logRatio, Rng rng) => logRatio >= 0 || Math.Log(rng.NextDouble()) < logRatio;

    /// <summary>A normal step of this size.</summary>
    public double Draw(Rng rng) => Value * rng.NextNormal();

    /// <summary>Decides on a proposal that was made at this size.</summary>
    public bool Accepts(double logRatio, Rng rng, bool tunes)
    {
        if (tunes)
        {
            double chance = double.IsNaN(logRatio) ? 0 : Math.Exp(Math.Min(logRatio, 0));
            _tuned++;
            Value *= Math.Exp((chance - wantedShare) * Math.Max(FirstRate / Math.Sqrt(_tuned), LeastRate));
        }

        return Accepts(logRatio, rng);
    }
}
