namespace MLNet.TreeFlow;

/// <summary>
/// The optional Pólya tree cut at the rows' medians and fitted by partial likelihood (Ma and Bruni 2025). A shallow tree
/// then resolves a long tail or a sharp peak. Its log evidence leaves out the medians, so it is no Bayes factor: compare
/// it with other models on held-out rows.
/// </summary>
public sealed record MedianPolyaTree : PolyaTreeMethod
{
    /// <summary>
    /// The most times that a box is cut (K), from 1 to 20; a branch also ends when its rows run out. The default is 15 for
    /// one column, and as deep as is affordable for more.
    /// </summary>
    public int? MaximumDepth { get; init; }

    /// <summary>The prior probability that a box is flat (ρ), from 0 to 1. The default is 0.5.</summary>
    public double StopProbability { get; init; } = 0.5;

    /// <summary>How many rows' weight the prior has in a box that is not flat (c), from 0.001 to 1,000,000. The default is 2.</summary>
    public double Concentration { get; init; } = 2;

    internal override void Validate()
    {
        ExactTreeTrainer.CheckDepth(MaximumDepth);
        Check.Between(StopProbability, 0, 1, nameof(StopProbability));
        Check.Between(Concentration, TreePrior.LeastConcentration, TreePrior.MostConcentration, nameof(Concentration));
    }

    internal override UnitDensity Fit(UnitSample sample, TrainingContext context) =>
        ExactTreeTrainer.FitMedians(sample, MaximumDepth, new TreePrior.Stopping(Concentration, StopProbability), context);
}
