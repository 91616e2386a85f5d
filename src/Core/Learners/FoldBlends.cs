namespace MLNet.TreeFlow;

/// <summary>
/// Which learners predict a location and a log scale, and how hard they fit. The sizes were chosen with <c>business</c> and <c>regression</c>.
/// </summary>
internal static class FoldBlends
{
    // With fewer rows, held-out errors cannot tell one learner from another.
    private const int FewestRowsToLearn = 10;
    private const int FewestRowsToBend = 30;

    /// <summary>A linear fit's time grows as the square of its inputs. The trees read every feature.</summary>
    private const int MostLocationInputs = 400;
    private const int MostScaleInputs = 48;

    /// <summary>Where a line leaves more than this share of the variance, the label is mostly noise, and small trees serve best.</summary>
    private const double NoisyShare = 0.9;
    private const int SmallLeaves = 8;

    /// <summary>More rows support larger trees: so many leaves for each unit of their square root, up to a limit that keeps scoring quick.</summary>
    private const double LocationLeaves = 0.6;
    private const double ScaleLeaves = 0.4;
    private const int FewestLeaves = 4;
    private const int MostLeaves = 112;

    /// <summary>A cut into sets of categories is charged this share of the noise's variance for each category.</summary>
    private const double LocationCharge = 0.1;
    private const double ScaleCharge = 0.5;

    /// <summary>All trees together have at most about so many leaves, which bounds the time of a fit and of scoring.</summary>
    private const int LeafBudget = 36_000;

    /// <summary>Many trees that learn slowly, since the location decides the point prediction.</summary>
    private static readonly BoosterSettings LocationTrees = new() { MostTrees = 720, LeastLeafWeight = 2, FeatureShare = 0.6, Patience = 24, Tolerance = 4e-4 };

    /// <summary>Fewer, smaller and faster trees, for a prediction that only feeds another model.</summary>
    private static readonly BoosterSettings QuickTrees =
        LocationTrees with { MostTrees = 300, MostLeaves = SmallLeaves, LearningRate = 0.2f, Patience = 12, Tolerance = 1e-3 };

    /// <summary>Few trees with heavy leaves, since one residual says little about a scale.</summary>
    private static readonly BoosterSettings ScaleTrees = QuickTrees with { MostTrees = 60, LeastLeafWeight = 10, LearningRate = 0.15f, Patience = 6 };

    public static HeldOutBlend Location(Folds folds, bool isQuick, Rng rng)
    {
        if (folds.X.Width == 0 || folds.Y.Length < FewestRowsToLearn || !Varies(folds.Y))
            return HeldOutBlend.Fit(folds, []);
        Folds.Part line = FoldLines.Fit(folds, MostLocationInputs);
        if (folds.Y.Length < FewestRowsToBend)
            return HeldOutBlend.Fit(folds, [line]);

        bool isNoisy = line.Error > NoisyShare * HeldOutBlend.Fit(folds, []).Error;
        int leaves = isNoisy ? SmallLeaves : Leaves(folds, LocationLeaves);
        int trees = Math.Min(LocationTrees.MostTrees, LeafBudget / leaves);
        BoosterSettings settings = isQuick ? QuickTrees : LocationTrees with { MostLeaves = leaves, MostTrees = trees };

        // Denied a time's season or weekday, a cut would learn them from the date itself, which says nothing of later dates.
        if (folds.X.Roles.Contains(FeatureRole.Overrun))
            settings = settings with { FeatureShare = 1 };
        List<Folds.Part> parts = [line, FoldTrees.Fit(folds, settings with { ChargePerCategory = (float)(LocationCharge * line.Error) }, rng.Fork(0))];
        if (!isQuick && FoldNetworks.Fit(folds, parts, rng.Fork(1)) is { } network)
            parts.Add(network);
        return HeldOutBlend.Fit(folds, parts);
    }

    public static HeldOutBlend LogScale(Folds folds, bool hasFeatures, Rng rng)
    {
        if (!hasFeatures || folds.Y.Length < FewestRowsToBend || !Varies(folds.Y))
            return HeldOutBlend.Fit(folds, []);
        Folds.Part line = FoldLines.Fit(folds, MostScaleInputs);
        BoosterSettings settings = ScaleTrees with { MostLeaves = Leaves(folds, ScaleLeaves), ChargePerCategory = (float)(ScaleCharge * line.Error) };
        return HeldOutBlend.Fit(folds, [line, FoldTrees.Fit(folds, settings, rng)]);
    }

    private static int Leaves(Folds folds, double perRoot) => (int)Math.Clamp(perRoot * Math.Sqrt(folds.TrainingRowCount), FewestLeaves, MostLeaves);

    private static bool Varies(float[] values) => values.Any(value => value != values[0]);
}
