namespace MLNet.TreeFlow;

/// <summary>What a booster's scores stand for.</summary>
internal enum BoosterLoss
{
    /// <summary>The mean of the target.</summary>
    Squared,

    /// <summary>The log-odds of a target from 0 to 1.</summary>
    Logistic,
}

/// <summary>The size and pace of a boosted ensemble. Weights are in units of the loss's curvature, which for squared loss is rows.</summary>
internal sealed record BoosterSettings
{
    public BoosterLoss Loss { get; init; }

    public int MostTrees { get; init; } = 100;

    public int MostLeaves { get; init; } = 31;

    /// <summary>The share of each tree's fit that is kept.</summary>
    public float LearningRate { get; init; } = 0.1f;

    public float LeastLeafWeight { get; init; } = 1;

    /// <summary>Each leaf is shrunk as if it had this much more weight, with nothing to learn from it.</summary>
    public float Shrinkage { get; init; } = 1;

    /// <summary>The largest value of a leaf, before the learning rate. A Newton step overshoots where a class is rare.</summary>
    public float LargestStep { get; init; } = float.MaxValue;

    /// <summary>The loss that a cut must gain. Boosting ends when not even a tree's first cut does.</summary>
    public float LeastGain { get; init; }

    /// <summary>What a cut must gain further on each feature, or null for nothing. Boosting changes it.</summary>
    public FeatureTrust? Trust { get; init; }

    /// <summary>What a cut into two sets of categories must gain further for each category, since chance gains more from more of them.</summary>
    public float ChargePerCategory { get; init; }

    /// <summary>The share of the features that each cut may choose from.</summary>
    public double FeatureShare { get; init; } = 1;

    /// <summary>Boosting ends when this many trees in a row have not lowered the held-out loss by <see cref="Tolerance"/> of it.</summary>
    public int Patience { get; init; } = 10;

    public double Tolerance { get; init; }
}
