namespace MLNet.TreeFlow;

/// <summary>
/// The streams that the steps of a fit fork from its seed. They are negative, since parallel work forks by its index from 0.
/// Steps that use their draws for unrelated things may share a number. Changing one changes what every seed gives.
/// </summary>
internal static class SeedStream
{
    // Any task.
    public const int RowsWithinBudget = -1;
    public const int Encoding = -2;
    public const int ThinnedWeights = -11;

    // Densities and anomalies.
    public const int Dependence = -3;
    public const int NoisyRows = -3;
    public const int DetectorRows = -6;
    public const int DetectorChecks = -7;

    // Bayesian densities and linear models.
    public const int PolyaTree = -3;
    public const int Intercepts = -1;

    // Screening and classifiers.
    public const int ShuffledLabels = -5;
    public const int PairRows = -6;
    public const int FalseDiscoverySampler = -6;
    public const int DiscriminantRows = -12;
    public const int RedundancyRows = -13;
    public const int GiveawayRows = -14;

    // Drift.
    public const int RankedRows = -7;
    public const int JointColumns = -8;
    public const int JointShuffles = -9;
    public const int HeldOutTree = -10;

    /// <summary>One of these streams of a fit's seed, from its start.</summary>
    public static Rng Draws(this TrainingContext context, int stream) => new Rng(context.Seed).Fork(stream);
}
