using Microsoft.ML.Trainers.FastTree;

namespace MLNet.TreeFlow;

/// <summary>Copies the trees of a FastTree, FastForest or LightGBM model into Core's arrays.</summary>
internal static class TreeEnsembleCopy
{
    /// <summary>An ensemble that gives <paramref name="scale"/> times the source's sum, plus <paramref name="offset"/>, on finite features.</summary>
    public static TreeEnsemble From<T>(TreeEnsemble<T> source, double scale, double offset)
        where T : RegressionTreeBase =>
        new([.. source.Trees.Select((tree, t) => Copy(tree, scale * source.TreeWeights[t]))], (scale * source.Bias) + offset);

    // Both sides send a row left when its feature is at most the threshold, and mark a leaf by its complement.
    private static RegressionTree Copy(RegressionTreeBase tree, double scale)
    {
        if (tree.CategoricalSplitFlags.Contains(true))
            throw new NotSupportedException("The trees split on sets of categories, which cannot be copied. Turn off the trainer's categorical splits.");
        return new(
            [.. tree.NumericalSplitFeatureIndexes],
            [.. tree.NumericalSplitThresholds.Select(threshold => Math.Clamp(threshold, float.MinValue, float.MaxValue))],
            [.. tree.LeftChild],
            [.. tree.RightChild],
            [.. tree.LeafValues.Select(value => (float)(scale * value))]);
    }
}
