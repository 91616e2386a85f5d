namespace MLNet.TreeFlow;

/// <summary>
/// The Markov adaptive Pólya tree (Ma 2017). It learns how much to smooth region by region, so spikes and broad humps can
/// stand side by side. The fit is exact, and suits one to three columns.
/// </summary>
public sealed record AdaptivePolyaTree : PolyaTreeMethod
{
    /// <summary>
    /// The most times that a box is halved (K), from 1 to 20. The default is 12 for one or two columns and 11 for three;
    /// for more it is as deep as is affordable.
    /// </summary>
    public int? MaximumDepth { get; init; }

    /// <summary>The number of degrees of smoothness (I), counting the flat one, from 2 to 16. By default the evidence chooses from 2 to 11.</summary>
    public int? NumberOfStates { get; init; }

    /// <summary>How strongly a box keeps its parent's smoothness (β), from 0 to 20. By default the evidence chooses from 0 to 2.</summary>
    public double? Stickiness { get; init; }

    internal override void Validate()
    {
        ExactTreeTrainer.CheckDepth(MaximumDepth);
        Check.Between(NumberOfStates ?? 2, 2, TreePrior.MostStates, nameof(NumberOfStates));
        Check.Between(Stickiness ?? 0, 0, TreePrior.MostStickiness, nameof(Stickiness));
    }

    internal override UnitDensity Fit(UnitSample sample, TrainingContext context)
    {
        // A pass over several columns visits tens of times the boxes, so it gets a coarser grid. The dearest fits start first.
        bool fine = sample.Dimensions == 1;
        int[] states = NumberOfStates is { } count ? [count] : fine ? [11, 10, 9, 8, 7, 6, 5, 4, 3, 2] : [11, 7, 4, 2];
        double[] stickiness = Stickiness is { } value ? [value] : fine ? [0, 0.25, 0.5, 0.75, 1, 1.5, 2] : [0, 0.5, 1, 2];
        TreePrior[][] candidates = Array.ConvertAll(states, i => Array.ConvertAll<double, TreePrior>(stickiness, beta => new TreePrior.Adaptive(i, beta)));
        return ExactTreeTrainer.FitMidpoints(sample, MaximumDepth, candidates, context);
    }
}
