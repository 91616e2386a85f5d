namespace MLNet.TreeFlow;

/// <summary>Everything that decides how conditional trees are grown.</summary>
internal sealed record ConditionalSettings(ConditionalTreeFlowOptions Options)
{
    /// <summary>The bins whose edges are a node's candidate cuts on each axis.</summary>
    public const int Bins = 21;

    /// <summary>η: what a cut is charged for each unit of distance from the middle of its box.</summary>
    public const double ImbalancePenalty = 0.1;

    public bool IsPaper => Options.UsePaperAlgorithm;

    /// <summary>c₀.</summary>
    public double LearningRate { get; } = Options.LearningRate ?? (Options.UsePaperAlgorithm ? 0.05 : 0.15);

    /// <summary>γ.</summary>
    public const double ScaleExponent = 0.5;

    /// <summary>A stage stops when this many trees in a row have added no more than <see cref="Tolerance"/> each to the held-out log-density.</summary>
    public const int Patience = 10;

    public double Tolerance { get; } = Options.UsePaperAlgorithm ? 0 : 2.5e-4;

    /// <summary>The share of the training rows that one tree is grown on.</summary>
    public double RowShare { get; } = Options.UsePaperAlgorithm ? 1 : 0.7;

    public int MostRows { get; } = Options.UsePaperAlgorithm ? int.MaxValue : 12_000;

    /// <summary>The most features that one tree's classifiers see.</summary>
    public int MostInputs { get; } = Options.UsePaperAlgorithm ? Network.MostUnits : 24;

    /// <summary>A node uses its features when their score statistic is this many times what chance gives.</summary>
    public const double FeatureThreshold = 1.5;

    /// <summary>The log-likelihood that a cut must gain to count as evidence.</summary>
    public const double SmallestGain = 2.5;

    /// <summary>The fewest rows from which a classifier that is not linear can learn more than noise.</summary>
    public const int SmallestNonlinearNode = 60;

    public BoostingSettings Margins { get; } = new FlowSettings().Margins with { MostTrees = Options.UsePaperAlgorithm ? 0 : 50, LearningRate = 0.2, Lookahead = 1 };
}
