namespace MLNet.TreeFlow;

/// <summary>Boosts trees for one column's check. They learn from one half of the rows, and stop on some of the other.</summary>
internal sealed class CellBooster(CellTable table, int[] predictors, TrainingContext context)
{
    /// <summary>With fewer rows than this, trees would learn only chance.</summary>
    private const int FewestRows = 40;

    /// <summary>Every tree is tried on the held-out rows, so at most this many decide when to stop.</summary>
    private const int MostHeldOutRows = 2000;

    /// <summary>Few bold trees, since every row is scored by those of every column. Chosen with <c>planted</c>.</summary>
    public static BoosterSettings Means { get; } = new()
    {
        MostTrees = 32,
        MostLeaves = 16,
        LearningRate = 0.3f,
        LeastLeafWeight = 10,
        Shrinkage = 5,
        LeastGain = 1,
        ChargePerCategory = 0.3f,
        Patience = 2,
        Tolerance = 0.002,
    };

    public static BoosterSettings Sizes { get; } = Means with { MostTrees = 8, MostLeaves = 8, LearningRate = 0.4f, LeastLeafWeight = 30 };

    public static BoosterSettings Odds { get; } =
        Means with { Loss = BoosterLoss.Logistic, MostTrees = 24, LearningRate = 0.5f, LeastLeafWeight = 0.5f, Shrinkage = 1, LeastGain = 2, LargestStep = 3 };

    private readonly BinnedFeature[] _features = Arrays.Gather(table.Features, predictors);

    /// <summary>The log-likelihood that each column of the table has gained for the check so far.</summary>
    public double[] Gains { get; } = new double[table.Columns.Length];

    /// <param name="settings">The loss and the trees' size.</param>
    /// <param name="rows">The rows to learn from.</param>
    /// <param name="heldOut">The rows to stop on.</param>
    /// <param name="target">Gives a row's target.</param>
    /// <param name="start">The score that every row starts from.</param>
    /// <returns>The trees, which read the bins of the whole row.</returns>
    public BinEnsemble Fit(BoosterSettings settings, int[] rows, int[] heldOut, Func<int, double> target, double start = 0)
    {
        if (rows.Length < FewestRows || heldOut.Length == 0)
            return BinEnsemble.Empty;

        using BoostedRows training = RowsOf(rows, target, start);
        using BoostedRows stopping = RowsOf(heldOut[..Math.Min(heldOut.Length, MostHeldOutRows)], target, start);
        using var booster = new HistogramBooster(training, settings, new Rng(context.Seed), context);
        int count = booster.Fit(stopping).TreeCount;
        if (count == 0)
            return BinEnsemble.Empty;

        foreach (var (i, predictor) in predictors.Index())
            Gains[predictor] += settings.LearningRate * booster.Gains[i];
        BinNode InWholeRow(BinNode node) => node.IsLeaf ? node : node with { Feature = predictors[node.Feature] };
        return new([.. booster.Trees.Take(count).Select(tree => Array.ConvertAll(tree, InWholeRow))]);
    }

    /// <summary>What some trees give a training row.</summary>
    public float Predict(BinEnsemble trees, int row)
    {
        if (trees.TreeCount == 0)
            return 0;

        Span<byte> bins = stackalloc byte[table.Columns.Length];
        foreach (int predictor in predictors)
            bins[predictor] = table.Features[predictor].Cells[row];
        return trees.Predict(bins);
    }

    private BoostedRows RowsOf(int[] rows, Func<int, double> target, double start) =>
        new(_features, rows, Array.ConvertAll(rows, row => (float)target(row)), default, Enumerable.Repeat((float)start, rows.Length).ToArray());
}
