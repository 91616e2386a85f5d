namespace MLNet.TreeFlow;

/// <summary>
/// The optional Pólya tree: each box is either flat or divides its mass by a Beta(½, ½) share. It suits densities
/// made of flat pieces; <see cref="AdaptivePolyaTree"/> is better on smooth ones.
/// </summary>
public sealed record OptionalPolyaTree : PolyaTreeMethod
{
    /// <summary>
    /// The most times that a box is halved (K), from 1 to 20. The default is 12 for one or two columns and 11 for three;
    /// for more it is as deep as is affordable.
    /// </summary>
    public int? MaximumDepth { get; init; }

    /// <summary>The prior probability that a box is flat (ρ), from 0 to 1. By default the evidence chooses from 0.05 to 0.95.</summary>
    public double? StopProbability { get; init; }

    internal override void Validate()
    {
        ExactTreeTrainer.CheckDepth(MaximumDepth);
        Check.Between(StopProbability ?? 0, 0, 1, nameof(StopProbability));
    }

    internal override UnitDensity Fit(UnitSample sample, TrainingContext context)
    {
        IEnumerable<double> probabilities = StopProbability is { } value ? [value] : Enumerable.Range(1, 19).Select(i => i / 20.0);
        return ExactTreeTrainer.FitMidpoints(sample, MaximumDepth, [[.. probabilities.Select(stop => new TreePrior.Stopping(1, stop))]], context);
    }
}
