namespace MLNet.TreeFlow;

/// <summary>Boosts trees on every fold in step, and stops them all when the held-out rows together no longer gain.</summary>
internal static class FoldTrees
{
    /// <summary>The trees that each fold grows before the folds confer.</summary>
    private const int TreesPerCheck = 6;

    /// <summary>More held-out rows than this in a fold make the stop no surer.</summary>
    private const int MostCheckedRows = 12_000;

    public static Folds.Part Fit(Folds folds, BoosterSettings settings, Rng rng)
    {
        int[] inputs = folds.X.TreeInputs;
        BinnedFeature[] features = folds.Context.Map(inputs.Length, j => folds.X.Binned(inputs[j]));
        Run[] runs = folds.Context.Map(folds.Count, fold => new Run(folds, fold, features, settings, rng.Fork(fold)));
        try
        {
            double best = runs.Sum(run => run.Loss);
            int kept = 0;
            for (int grown = TreesPerCheck; grown <= settings.MostTrees && grown - kept <= settings.Patience; grown += TreesPerCheck)
            {
                folds.Context.For(runs.Length, fold => runs[fold].Grow(TreesPerCheck));
                double loss = runs.Sum(run => run.Loss);
                if (loss >= best * (1 - settings.Tolerance))
                    continue;
                best = loss;
                kept = grown;
                Array.ForEach(runs, run => run.Keep());
            }

            var predictions = new float[folds.Y.Length];
            Predictor[] models = folds.Context.Map<Predictor>(runs.Length, fold => runs[fold].Finish(inputs, predictions));
            return new(models, predictions, folds.Error(predictions));
        }
        finally
        {
            Array.ForEach(runs, run => run.Dispose());
        }
    }

    /// <summary>One fold's booster, with the rows that it learns from and is checked on.</summary>
    private sealed class Run : IDisposable
    {
        private readonly Folds _folds;
        private readonly int _fold;
        private readonly BinnedFeature[] _features;
        private readonly float _mean;
        private readonly BoostedRows _training;
        private readonly BoostedRows _checked;
        private readonly HistogramBooster _booster;
        private readonly float[] _keptScores;
        private int _keptTrees;

        public Run(Folds folds, int fold, BinnedFeature[] features, BoosterSettings settings, Rng rng)
        {
            int[] training = folds.TrainingRows(fold);
            _folds = folds;
            _fold = fold;
            _features = features;
            _mean = (float)folds.MeanOf(training);
            _training = RowsOf(training);
            _checked = RowsOf([.. folds.HeldOutRows(fold).Take(MostCheckedRows)]);
            _booster = new(_training, settings, rng, folds.Context.Serial());
            _keptScores = _checked.Scores.ToArray();
        }

        public double Loss => _checked.Loss(BoosterLoss.Squared);

        public void Grow(int count)
        {
            for (int i = 0; i < count; i++)
            {
                if (_booster.Grow() is { } tree)
                    _checked.Add(tree);
            }
        }

        public void Keep()
        {
            _keptTrees = _booster.Trees.Count;
            _checked.Scores.CopyTo(_keptScores);
        }

        /// <summary>Returns the trees that were kept, and writes their predictions for the fold's rows.</summary>
        public BinnedTrees Finish(int[] inputs, float[] predictions)
        {
            var model = BinnedTrees.Of(inputs, _features, [.. _booster.Trees.Take(_keptTrees)], _mean);
            foreach (var (i, row) in _folds.HeldOutRows(_fold).Index())
                predictions[row] = i < _keptScores.Length ? _keptScores[i] : (float)model.Predict(_folds.X.Row(row));
            return model;
        }

        public void Dispose()
        {
            _booster.Dispose();
            _training.Dispose();
            _checked.Dispose();
        }

        private BoostedRows RowsOf(int[] rows) =>
            new(_features, rows, Arrays.Gather(_folds.Y, rows), Arrays.Gather(_folds.Weights, rows), Enumerable.Repeat(_mean, rows.Length).ToArray());
    }
}
