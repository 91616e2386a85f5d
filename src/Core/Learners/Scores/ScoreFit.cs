namespace MLNet.TreeFlow;

/// <summary>A function of the features under any likelihood, built up term by term on every fold. A term is kept only as far as held-out rows gain.</summary>
internal sealed class ScoreFit(Folds folds, FoldScore[] parts)
{
    /// <summary>A step must gain this much log-likelihood over all held-out rows, or this much for each of them if that is more.</summary>
    private const double LeastGain = 0.05;
    private const double LeastGainOfRow = 2e-5;

    /// <summary>A line's prior starts so narrow, and doubles in width with each Newton step while held-out rows gain, up to the last.</summary>
    private const double FirstPriorWidth = 1.0 / 32;
    private const double LastPriorWidth = 8;
    private const int MostLineSteps = 30;
    private const int LinePatience = 2;

    /// <summary>The cost of a line grows as the square of its inputs, and more rows than this hardly move it.</summary>
    private const int MostLineInputs = 96;
    private const int MostLineRows = 20_000;

    /// <summary>The trees that each fold grows before the folds confer.</summary>
    private const int TreesPerCheck = 5;

    public FoldScore[] Parts => parts;

    public bool IsEmpty => Array.TrueForAll(parts, part => part.Terms.Count == 0);

    /// <summary>Each fold's function.</summary>
    public Blend[] Models => Array.ConvertAll(parts, part => Sum([.. part.Terms], 1));

    /// <summary>The mean of the folds' functions.</summary>
    public Blend Mean => Sum([.. parts.SelectMany(part => part.Terms)], 1.0 / parts.Length);

    private double Tolerance => Math.Max(LeastGain, LeastGainOfRow * parts.Sum(part => part.Rows.Length - part.TrainingCount));

    /// <summary>A function that is 0, for a likelihood that is made from a fold's number and rows.</summary>
    public static ScoreFit Start(Folds folds, Func<int, int[], RowLoss> lossOf) =>
        new(folds, folds.Context.Map(folds.Count, fold => new FoldScore(folds, fold, rows => lossOf(fold, rows))));

    /// <summary>Every row's score from the fold that did not train on it.</summary>
    public double[] HeldOut()
    {
        var scores = new double[folds.X.RowCount];
        folds.Context.For(parts.Length, fold =>
        {
            FoldScore part = parts[fold];
            foreach (var (i, row) in folds.HeldOutRows(fold).Index())
            {
                bool isChecked = part.TrainingCount + i < part.Rows.Length;
                scores[row] = isChecked ? part.Scores[part.TrainingCount + i] : part.Terms.Sum(term => term.Predict(folds.X.Row(row)));
            }
        });
        return scores;
    }

    /// <summary>Adds a ridge regression, and returns whether it gained.</summary>
    public bool AddLine()
    {
        int[] inputs = folds.X.SmoothInputs(MostLineInputs, folds.Y);
        float[][] before = Array.ConvertAll(parts, part => part.Scores.ToArray());
        double best = parts.Sum(part => part.HeldOutLogLikelihood);
        Predictor[]? kept = null;
        var lines = new Predictor[parts.Length];
        for (int step = 0, idle = 0; step < MostLineSteps && idle < LinePatience; step++)
        {
            double width = Math.Min(double.ScaleB(FirstPriorWidth, step), LastPriorWidth);
            double logLikelihood = folds.Context.Map(parts.Length, fold =>
            {
                lines[fold] = NextLine(parts[fold], before[fold], inputs, width);
                parts[fold].SetScores(before[fold], lines[fold]);
                return parts[fold].HeldOutLogLikelihood;
            }).Sum();
            idle = logLikelihood > best + Tolerance ? 0 : idle + 1;
            if (idle > 0)
                continue;
            best = logLikelihood;
            kept = [.. lines];
        }

        folds.Context.For(parts.Length, fold => parts[fold].SetScores(before[fold], kept?[fold] ?? LinearPredictor.Constant(0)));
        foreach (var (fold, line) in (kept ?? []).Index())
            parts[fold].Terms.Add(line);
        return kept is not null;
    }

    /// <summary>Adds boosted trees, and returns whether they gained.</summary>
    public bool AddTrees(BoosterSettings settings, Rng rng)
    {
        int[] inputs = folds.X.TreeInputs;
        BinnedFeature[] features = folds.Context.Map(inputs.Length, j => folds.X.Binned(inputs[j]));
        ScoreBooster[] boosters = folds.Context.Map(parts.Length, fold =>
            new ScoreBooster(parts[fold], features, settings, rng.Fork(fold), folds.Context.Serial()));
        try
        {
            double best = parts.Sum(part => part.HeldOutLogLikelihood);
            int kept = 0;
            for (int grown = TreesPerCheck; grown <= settings.MostTrees && grown - kept <= settings.Patience; grown += TreesPerCheck)
            {
                double logLikelihood = folds.Context.Map(parts.Length, fold => boosters[fold].Grow(TreesPerCheck)).Sum();
                if (!(logLikelihood > best + Tolerance))
                    continue;
                best = logLikelihood;
                kept = grown;
                Array.ForEach(boosters, booster => booster.Keep());
            }

            folds.Context.For(parts.Length, fold => boosters[fold].Finish(inputs));
            return kept > 0;
        }
        finally
        {
            Array.ForEach(boosters, booster => booster.Dispose());
        }
    }

    private static Blend Sum(Predictor[] terms, double weight) => new(terms, Array.ConvertAll(terms, _ => weight), 0);

    private LinearPredictor NextLine(FoldScore part, float[] before, int[] inputs, double priorWidth)
    {
        int count = Math.Min(part.TrainingCount, MostLineRows);
        part.Linearize(count);
        float[] targets = [.. part.Targets.Take(count).Select((target, i) => target - before[i])];
        var moments = FeatureMoments.Of(folds.X, part.Rows.AsSpan(0, count), inputs, targets, part.Weights);
        return moments.Regress(Math.Pow(part.Loss.Unit / priorWidth, 2) / moments.Weight);
    }
}
