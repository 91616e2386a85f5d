namespace MLNet.TreeFlow;

/// <summary>
/// Gradient boosting on binned features, a tree at a time. It cuts on categories and missing values directly, and gives the
/// same trees on any number of threads.
/// </summary>
internal sealed class HistogramBooster(BoostedRows training, BoosterSettings settings, Rng rng, TrainingContext context) : IDisposable
{
    private readonly BinTreeGrower _grower = new(training.Table, settings, context);
    private readonly List<BinNode[]> _trees = [];

    public IReadOnlyList<BinNode[]> Trees => _trees;

    /// <summary>The loss that each feature's cuts have gained.</summary>
    public double[] Gains => _grower.Gains;

    /// <summary>
    /// Boosts until no cut gains enough or the held-out rows stop gaining, and keeps the trees up to their best.
    /// Their scores are left as they were there.
    /// </summary>
    public BinEnsemble Fit(BoostedRows? heldOut = null)
    {
        double best = heldOut?.Loss(settings.Loss) ?? 0;
        float[]? bestScores = heldOut?.Scores.ToArray();
        int kept = 0;
        while (_trees.Count - kept < settings.Patience && Grow() is { } tree)
        {
            heldOut?.Add(tree);
            double loss = heldOut?.Loss(settings.Loss) ?? double.NegativeInfinity;
            if (loss > best * (1 - settings.Tolerance))
                continue;
            best = loss;
            kept = _trees.Count;
            heldOut?.Scores.CopyTo(bestScores);
        }
        bestScores?.CopyTo(heldOut!.Scores);
        return kept == 0 ? BinEnsemble.Empty : new(_trees[..kept]);
    }

    /// <summary>Grows the next tree and adds it to the training scores; null if there are enough, or no cut gains enough.</summary>
    public BinNode[]? Grow()
    {
        context.ThrowIfCancelled();
        if (_trees.Count >= settings.MostTrees || training.Table.Width == 0 || training.Table.RowCount == 0)
            return null;
        var (gradients, scale) = training.Gradients(settings.Loss, context);
        BinNode[]? tree = _grower.Grow(gradients, scale, training.Scores, rng);
        if (tree is not null)
            _trees.Add(tree);
        return tree;
    }

    public void Dispose() => _grower.Dispose();
}
