namespace MLNet.TreeFlow;

/// <summary>The Ising prior of Yu and others (2021) on where the classes differ, as a Markov chain along the curve.</summary>
/// <param name="length">The points of a curve.</param>
internal readonly struct StretchPrior(int length)
{
    /// <summary>A curve is expected to have about this many stretches, of this share of its length each.</summary>
    private const double Stretches = 1;
    private const double LengthShare = 0.1;

    /// <summary>Even a very short curve has no more than these chances of a change at a point.</summary>
    private const double MostEntering = 0.05;
    private const double MostLeaving = 0.3;

    public double Entering { get; } = Math.Min(Stretches / length, MostEntering);

    public double Leaving { get; } = Math.Min(1 / (LengthShare * length), MostLeaving);

    /// <summary>The chance that the first point lies in a stretch.</summary>
    public double First => Entering / (Entering + Leaving);

    public double Chance(bool wasIn, bool isIn) => wasIn ? (isIn ? 1 - Leaving : Leaving) : (isIn ? Entering : 1 - Entering);
}
