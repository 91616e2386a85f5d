namespace MLNet.TreeFlow;

/// <summary>A regression that <c>EvaluateDistribution</c> can measure.</summary>
internal interface IDistributionStage
{
    IRowDistributions Distributions { get; }

    IReadOnlyList<double> Quantiles { get; }
}
