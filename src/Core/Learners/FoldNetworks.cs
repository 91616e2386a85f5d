namespace MLNet.TreeFlow;

/// <summary>Trains a network on every fold, in ever longer rounds for as long as that improves its blend with the other learners.</summary>
internal static class FoldNetworks
{
    /// <summary>A step's time grows with the inputs, and that of whitening as their square or faster, so both are bounded.</summary>
    private const int MostInputs = 96;
    private const int MostWhitened = 64;
    private const int MostRounds = 3;

    /// <summary>Each round has this many times the steps of the one before.</summary>
    private const int RoundGrowth = 4;

    /// <summary>The first round has so many steps for each unit of the rows' square root, up to a limit; fewer where wide rows make each one slow.</summary>
    private const double StepsPerRoot = 22;
    private const int MostFirstSteps = 2000;

    /// <summary>Up to this many inputs a network gets all its steps. With more, it gets as many as take about the same time.</summary>
    private const double FreeInputs = 16;

    /// <summary>The shares of the blend's error that the trial, the first round and a later one must remove for training to go on.</summary>
    private const double LeastTrialGain = 0.004;
    private const double LeastFirstGain = 0.02;
    private const double LeastLaterGain = 0.15;

    /// <summary>A network that has learned most of a curve, and errs little more than its rivals, often passes them in the next round.</summary>
    private const double WithinReach = 1.7;
    private const double FarFromStraight = 0.5;

    /// <summary>One fold of this many rows shows whether a network is worth training on the others.</summary>
    private const int FewestRowsToJudge = 400;

    /// <summary>Null if a trial on the first fold adds nothing to the other parts.</summary>
    public static Folds.Part? Fit(Folds folds, IReadOnlyList<Folds.Part> others, Rng rng)
    {
        int[] inputs = folds.X.SmoothInputs(MostInputs, folds.Y);
        HeldOutBlend rival = HeldOutBlend.Fit(folds, others);
        double work = (NetworkTrainer.HiddenUnits + FreeInputs) / (NetworkTrainer.HiddenUnits + Math.Max(FreeInputs, inputs.Length));
        int steps = (int)(work * Math.Min(MostFirstSteps, StepsPerRoot * Math.Sqrt(folds.TrainingRowCount)));
        double noise = Math.Sqrt(rival.Error);

        // Whitening uncovers what lies in small differences between related features, but it magnifies noise.
        FeatureMoments[]? moments = inputs.Length is > 1 and <= MostWhitened ? FoldLines.Moments(folds, inputs) : null;
        NetworkTrainer Start(int fold, bool whitens) => new(folds, folds.TrainingRows(fold), inputs, whitens ? moments![fold] : null, rng.Fork(fold));
        Trial[] trials = folds.Context.Map(moments is null ? 1 : 2, way => Trial.Of(folds, Start(0, way == 1), steps, noise));
        bool whitens = trials[^1].Error < trials[0].Error;
        Trial first = trials[whitens ? 1 : 0];
        bool IsCatchingUp(double error) => error < WithinReach * rival.Error && error < FarFromStraight * others.Max(part => part.Error);
        bool isUseless = first.GainOver(folds, rival) < LeastTrialGain && !IsCatchingUp(first.Error);
        if (isUseless && folds.HeldOutRows(0).Length >= FewestRowsToJudge)
            return null;

        NetworkTrainer[] trainers = [first.Trainer, .. folds.Context.Map(folds.Count - 1, other => Start(other + 1, whitens))];
        Folds.Part best = folds.HoldOut([first.Model, .. folds.Context.Map(folds.Count - 1, other => trainers[other + 1].Train(steps, noise, folds.Context))]);
        double blended = HeldOutBlend.Fit(folds, [.. others, best]).Error;
        bool isPromising = blended < (1 - LeastFirstGain) * rival.Error || IsCatchingUp(best.Error);
        for (int round = 1; round < MostRounds && isPromising; round++)
        {
            steps *= RoundGrowth;
            noise = Math.Sqrt(Math.Min(rival.Error, best.Error));
            Folds.Part next = folds.HoldOut(folds.Context.Map<Predictor>(folds.Count, fold => trainers[fold].Train(steps, noise, folds.Context)));
            double nextBlended = HeldOutBlend.Fit(folds, [.. others, next]).Error;
            isPromising = nextBlended < (1 - LeastLaterGain) * blended;
            blended = nextBlended;
            if (next.Error < best.Error)
                best = next;
        }

        return best;
    }

    /// <summary>The first round on the first fold.</summary>
    private sealed record Trial(NetworkTrainer Trainer, Network Model, float[] Predictions, double Error)
    {
        public static Trial Of(Folds folds, NetworkTrainer trainer, int steps, double noise)
        {
            Network model = trainer.Train(steps, noise, folds.Context);
            var predictions = new float[folds.Y.Length];
            folds.Predict(0, model, predictions);
            return new(trainer, model, predictions, folds.HeldOutRows(0).Average(row => folds.Weights[row] * Math.Pow(folds.Y[row] - predictions[row], 2)));
        }

        /// <summary>The share of a rival's squared error on the fold that the best step toward this network removes.</summary>
        public double GainOver(Folds folds, HeldOutBlend rival)
        {
            double errors = 0;
            double steps = 0;
            double products = 0;
            foreach (int row in folds.HeldOutRows(0))
            {
                double error = folds.Y[row] - rival.Predictions[row];
                double step = Predictions[row] - rival.Predictions[row];
                errors += folds.Weights[row] * error * error;
                steps += folds.Weights[row] * step * step;
                products += folds.Weights[row] * error * step;
            }

            return products > 0 ? products * products / (errors * steps) : 0;
        }
    }
}
