using MathNet.Numerics;

namespace MLNet.TreeFlow;

/// <summary>The probabilities up to a value and beyond it. Both are kept, since 1 less a probability near 1 has no digits left.</summary>
internal readonly record struct Tails(double Below, double Above)
{
    /// <summary>No probability is taken to be smaller, which keeps its logarithm finite.</summary>
    public const double Least = 1e-300;

    public double LogOdds => Math.Log(Math.Max(Below, Least)) - Math.Log(Math.Max(Above, Least));

    /// <summary>The cumulative hazard, which is minus the log of the probability beyond.</summary>
    public double Hazard => Below < Above ? -SpecialFunctions.Log1p(-Below) : -Math.Log(Above);

    public static Tails operator +(Tails first, Tails second) => new(first.Below + second.Below, first.Above + second.Above);

    public static Tails operator *(double weight, Tails tails) => new(weight * tails.Below, weight * tails.Above);

    public static Tails OfLogOdds(double logOdds)
    {
        double odds = Math.Exp(-Math.Abs(logOdds));
        double larger = 1 / (1 + odds);
        return logOdds > 0 ? new(larger, odds * larger) : new(odds * larger, larger);
    }

    public static Tails OfHazard(double hazard)
    {
        // Below this, three terms of the series are exact to the last digit, and the subtraction is not.
        const double Small = 1e-5;
        double above = Math.Exp(-hazard);
        return new(hazard < Small ? hazard * (1 - (hazard / 2 * (1 - (hazard / 3)))) : 1 - above, above);
    }

    /// <summary>The probability between this value and a later one.</summary>
    public double Until(Tails later) => Math.Max(later.Below < later.Above ? later.Below - Below : Above - later.Above, Least);
}
