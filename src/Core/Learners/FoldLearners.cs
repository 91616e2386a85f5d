namespace MLNet.TreeFlow;

/// <summary>Fits each kind of learner on every fold, and lets the held-out rows choose how hard it fits.</summary>
internal static class FoldLearners
{
    private const int TreesPerCheck = 16;
    private const int MostWhitened = 64;
    private const int NetworkRounds = 3;
    private static readonly double[] Penalties = [1e-7, 1e-4, 1e-2, 0.1, 1];

    public static Folds.Part Linear(Folds folds)
    {
        FeatureMoments[] moments = folds.Train((_, sample) => new FeatureMoments(sample));
        return Penalties.Select(penalty => folds.HoldOut([.. moments.Select(fold => fold.Regress(penalty))])).MinBy(part => part.Error)!;
    }

    /// <summary>Boosted trees, cut back to the number that predicts best.</summary>
    public static Folds.Part Trees(Folds folds, ITreeLearner learner, TreeSettings settings, Rng rng)
    {
        TreeEnsemble[] grown = folds.Train((fold, sample) =>
        {
            float mean = (float)sample.Mean;
            float[]? weights = sample.Weights.All(weight => weight == 1) ? null : sample.Weights;
            TreeEnsemble trees = learner.Fit(sample.X, Array.ConvertAll(sample.Y, value => value - mean), weights, settings, rng.Fork(fold).Next(int.MaxValue));
            return new TreeEnsemble(trees.Trees, trees.Bias + mean);
        });
        Predictor[] Run(int first, int count) => folds.Context.Map<Predictor>(grown.Length, fold => new TreeEnsemble([.. grown[fold].Trees.Skip(first).Take(count)], first == 0 ? grown[fold].Bias : 0));

        var sums = new float[folds.Y.Length];
        (int Count, float[] Predictions, double Error) best = (0, sums, double.PositiveInfinity);
        for (int first = 0; first < settings.Trees && first <= best.Count + (3 * TreesPerCheck); first += TreesPerCheck)
        {
            System.Numerics.Tensors.TensorPrimitives.Add<float>(sums, folds.HoldOut(Run(first, TreesPerCheck)).Predictions, sums);
            double error = folds.Error(sums);
            if (error < best.Error * 0.999)
                best = (first + TreesPerCheck, [.. sums], error);
        }

        return new(Run(0, best.Count), best.Predictions, best.Error);
    }

    /// <summary>A network, trained in ever longer rounds for as long as that improves its blend with the other parts.</summary>
    public static Folds.Part Network(Folds folds, IReadOnlyList<Folds.Part> others, Rng rng)
    {
        double rival = HeldOutBlend.Fit(folds, others).Error, noise = Math.Sqrt(rival);
        double work = (NetworkTrainer.HiddenUnits + 16.0) / (NetworkTrainer.HiddenUnits + Math.Max(16, folds.X.Width));
        int steps = (int)(work * Math.Min(2000, 18 * Math.Sqrt(folds.TrainingRows)));
        Folds.Part Round(NetworkTrainer[] trainers) => folds.HoldOut(folds.Context.Map<Predictor>(folds.Count, fold => trainers[fold].Train(steps, noise, folds.Context)));

        // Whitening uncovers what lies in small differences between related features, but it magnifies noise.
        bool[] whitenings = folds.X.Width is > 1 and <= MostWhitened ? [false, true] : [false];
        var (trainers, best) = whitenings
            .Select(whiten => folds.Train((fold, sample) => new NetworkTrainer(sample, whiten ? new(sample) : null, rng.Fork(fold))))
            .Select(started => (Trainers: started, Part: Round(started)))
            .MinBy(tried => tried.Part.Error);
        for (int round = 1; round < NetworkRounds; round++)
        {
            (steps, noise) = (steps * 4, Math.Sqrt(Math.Min(rival, best.Error)));
            Folds.Part next = Round(trainers), last = best;
            if (next.Error < best.Error)
                best = next;
            if (next.Error > 0.97 * last.Error || (HeldOutBlend.Fit(folds, [.. others, next]).Error > 0.98 * rival && next.Error > 0.7 * last.Error))
                break;
        }

        return best;
    }
}
