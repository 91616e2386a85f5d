namespace MLNet.TreeFlow;

/// <summary>Fits ensembles of regression trees by least squares. It is deterministic, and may be called from several threads at once.</summary>
internal interface ITreeLearner
{
    /// <summary>Returns the trees in the order grown, so that the first few of a boosted ensemble are a model too.</summary>
    TreeEnsemble Fit(FeatureMatrix x, float[] y, float[]? weights, TreeSettings settings, int seed);
}

/// <summary>The size and pace of a boosted ensemble.</summary>
/// <param name="Trees">The most trees.</param>
/// <param name="Leaves">The most leaves in a tree.</param>
/// <param name="LeastRowsPerLeaf">The fewest rows in a leaf.</param>
/// <param name="LearningRate">The share of each tree's fit that is kept.</param>
/// <param name="FeatureShare">The share of the features that each split may choose from.</param>
/// <param name="Bins">The most thresholds on a feature, which is what the time of a large tree follows.</param>
internal sealed record TreeSettings(int Trees, int Leaves, int LeastRowsPerLeaf, double LearningRate, double FeatureShare, int Bins = 255);
