using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;

namespace MLNet.TreeFlow;

/// <summary>Grows Core's regression trees with FastTree, in a private <see cref="MLContext"/> for each fit.</summary>
internal sealed class FastTreeLearner : ITreeLearner
{
    public TreeEnsemble Fit(FeatureMatrix x, float[] y, float[]? weights, TreeSettings settings, int seed)
    {
        // FastTree refuses data in which no feature can be split.
        if (!Enumerable.Range(1, Math.Max(0, x.RowCount - 1)).Any(row => !x.Row(row).SequenceEqual(x.Row(0))))
            return new([], 0);

        var ml = new MLContext(seed);
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, x.Width);
        Example[] rows = [.. y.Select((label, row) => new Example { Features = x.Row(row).ToArray(), Label = label, Weight = weights?[row] ?? 1 })];

        // The first FastTree trainer in a process fixes the thread count of all later ones. Asking for one thread here
        // would slow the user's own FastTree for good, so the count is left alone. The trees do not depend on it.
        var options = new FastTreeRegressionTrainer.Options
        {
            ExampleWeightColumnName = weights is null ? null : nameof(Example.Weight),
            NumberOfTrees = settings.Trees,
            NumberOfLeaves = settings.Leaves,
            MinimumExampleCountPerLeaf = settings.LeastRowsPerLeaf,
            LearningRate = settings.LearningRate,
            FeatureFractionPerSplit = settings.FeatureShare,
            MaximumBinCountPerFeature = settings.Bins,
            Seed = seed,
            FeatureSelectionSeed = seed,
            MemoryStatistics = false,
        };
        FastTreeRegressionTrainer trainer = ml.Regression.Trainers.FastTree(options);
        TrainerFields.PrepareForSmallFit(trainer);
        return TreeEnsembleCopy.From(trainer.Fit(ml.Data.LoadFromEnumerable(rows, schema)).Model.TrainedTreeEnsemble, 1, 0);
    }

    private sealed class Example
    {
        public float[] Features { get; set; } = [];

        public float Label { get; set; }

        public float Weight { get; set; }
    }
}
