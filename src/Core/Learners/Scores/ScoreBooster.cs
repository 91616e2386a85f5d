namespace MLNet.TreeFlow;

/// <summary>Boosts one fold's score. Each tree is fitted by least squares to the Newton step of the fold's likelihood.</summary>
internal sealed class ScoreBooster : IDisposable
{
    private readonly FoldScore _part;
    private readonly BinnedFeature[] _features;
    private readonly BoostedRows _training;
    private readonly BoostedRows _checked;
    private readonly HistogramBooster _booster;
    private readonly float[] _keptScores;
    private int _keptTrees;

    public ScoreBooster(FoldScore part, BinnedFeature[] features, BoosterSettings settings, Rng rng, TrainingContext context)
    {
        int count = part.TrainingCount;
        _part = part;
        _features = features;
        _training = new(features, part.Rows.AsSpan(0, count), part.Targets, part.Weights, part.Scores.AsMemory(0, count));
        _checked = new(features, part.Rows.AsSpan(count), Memory<float>.Empty, Memory<float>.Empty, part.Scores.AsMemory(count));
        _booster = new(_training, settings, rng, context);
        _keptScores = [.. part.Scores];
    }

    /// <summary>Grows more trees, and returns the held-out log-likelihood.</summary>
    public double Grow(int count)
    {
        for (int i = 0; i < count; i++)
        {
            _part.Linearize(_part.TrainingCount);
            if (_booster.Grow() is { } tree)
                _checked.Add(tree);
        }

        _part.Refit();
        return _part.HeldOutLogLikelihood;
    }

    public void Keep()
    {
        _keptTrees = _booster.Trees.Count;
        _part.Scores.CopyTo(_keptScores, 0);
    }

    /// <summary>Goes back to the trees that were last kept, and adds them to the fold's terms.</summary>
    public void Finish(int[] inputs)
    {
        _keptScores.CopyTo(_part.Scores, 0);
        _part.Refit();
        if (_keptTrees > 0)
            _part.Terms.Add(BinnedTrees.Of(inputs, _features, [.. _booster.Trees.Take(_keptTrees)], 0));
    }

    public void Dispose()
    {
        _booster.Dispose();
        _training.Dispose();
        _checked.Dispose();
    }
}
