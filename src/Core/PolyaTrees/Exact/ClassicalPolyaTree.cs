namespace MLNet.TreeFlow;

/// <summary>
/// The classical Pólya tree: at level k every box divides its mass by a Beta(ck², ck²) share. It smooths all regions
/// alike, which <see cref="AdaptivePolyaTree"/> does not.
/// </summary>
public sealed record ClassicalPolyaTree : PolyaTreeMethod
{
    /// <summary>
    /// The most times that a box is halved (K), from 1 to 20. The default is 12 for one or two columns and 11 for three;
    /// for more it is as deep as is affordable.
    /// </summary>
    public int? MaximumDepth { get; init; }

    /// <summary>The smoothness (c), from 0.001 to 1,000,000. By default the evidence chooses from 0.001 to 1,000.</summary>
    public double? Concentration { get; init; }

    internal override void Validate()
    {
        ExactTreeTrainer.CheckDepth(MaximumDepth);
        Check.Between(Concentration ?? 1, TreePrior.LeastConcentration, TreePrior.MostConcentration, nameof(Concentration));
    }

    internal override UnitDensity Fit(UnitSample sample, TrainingContext context)
    {
        // Four to each power of ten, over six powers.
        IEnumerable<double> grid = Enumerable.Range(0, 25).Select(i => TreePrior.LeastConcentration * Math.Pow(10, i / 4.0));
        IEnumerable<double> concentrations = Concentration is { } value ? [value] : grid;
        return ExactTreeTrainer.FitMidpoints(sample, MaximumDepth, [.. concentrations.Select(c => new TreePrior[] { new TreePrior.Classical(c) })], context);
    }
}
