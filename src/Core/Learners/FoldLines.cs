namespace MLNet.TreeFlow;

/// <summary>Fits a ridge regression on every fold, with the penalty that held-out rows favour.</summary>
internal static class FoldLines
{
    /// <summary>From the strongest down. The error has one minimum along them, so the search ends at the first rise.</summary>
    private static readonly double[] Penalties = [1, 0.1, 1e-2, 1e-4, 1e-7];

    public static Folds.Part Fit(Folds folds, int mostInputs)
    {
        FeatureMoments[] moments = Moments(folds, folds.X.SmoothInputs(mostInputs, folds.Y));
        Folds.Part? best = null;
        foreach (double penalty in Penalties)
        {
            Folds.Part next = folds.HoldOut(folds.Context.Map<Predictor>(folds.Count, fold => moments[fold].Regress(penalty)));
            if (next.Error >= best?.Error)
                break;
            best = next;
        }

        return best!;
    }

    /// <summary>The moments of each fold's training rows. Every row is read once, and not once for each fold that trains on it.</summary>
    public static FeatureMoments[] Moments(Folds folds, int[] inputs)
    {
        int most = folds.TrainingRowCount;
        FeatureMoments[] own = folds.Context.Map(folds.Count, fold => FeatureMoments.Of(folds, [.. folds.HeldOutRows(fold).Take(most)], inputs));
        return [.. Enumerable.Range(0, folds.Count).Select(fold => FeatureMoments.Sum([.. own.Where((_, other) => other != fold)]))];
    }
}
