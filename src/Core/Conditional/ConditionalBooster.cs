namespace MLNet.TreeFlow;

/// <summary>The rows that one conditional flow is fitted to. Held-out rows come last.</summary>
/// <param name="Features">The features.</param>
/// <param name="LearnedFeatureCount">How many of the last features are learned locations and scales.</param>
/// <param name="Labels">The labels, axis by axis.</param>
/// <param name="Weights">The rows' weights, or null.</param>
/// <param name="TrainingRowCount">The rows before the held-out ones.</param>
internal sealed record ConditionalData(FeatureMatrix Features, int LearnedFeatureCount, float[][] Labels, float[]? Weights, int TrainingRowCount)
{
    /// <summary>The weighted mean of the held-out rows' values, or 0 if there are none.</summary>
    public double HeldOutMean(double[] values)
    {
        double sum = 0;
        double total = 0;
        for (int row = TrainingRowCount; row < values.Length; row++)
        {
            double weight = Weights?[row] ?? 1;
            sum += weight * values[row];
            total += weight;
        }

        return total > 0 ? sum / total : 0;
    }
}

/// <summary>
/// Fits a conditional flow: margins, then a stage of trees for each kind of classifier, each with its own early stopping
/// (Wang, Awaya and Ma 2024, Algorithm 1).
/// </summary>
internal static class ConditionalBooster
{
    private const int RowsPerTask = 2048;

    /// <summary>Returns the flow, and every row's log-density under it.</summary>
    public static (ConditionalFlow Flow, double[] LogDensities) Fit(ConditionalData data, ConditionalTraining training)
    {
        int axes = data.Labels.Length;
        int rows = data.Features.RowCount;
        var (settings, rng, context) = training;
        Margin[] margins = context.Map(axes, axis => MarginFitter.Fit(
            data.Labels[axis], data.Weights, data.TrainingRowCount, settings.Margins, settings.MarginStart, rng.Fork(~axis), context.Serial()));
        double[] residuals = new double[rows * axes];
        double[] logDensities = new double[rows];
        for (int at = 0; at < residuals.Length; at++)
        {
            residuals[at] = margins[at % axes].ToUnit(data.Labels[at % axes][at / axes], out double logDensity);
            logDensities[at / axes] += logDensity;
        }

        List<ConditionalTree> trees = [];
        foreach (var (stage, classifier) in settings.Options.SplitClassifiers.Index())
            trees.AddRange(Boost(data, residuals, logDensities, classifier, training.Fork(stage)));
        return (new(margins, [.. trees]), logDensities);
    }

    /// <summary>Runs one stage, and leaves the residuals and log-densities as they were at its best tree.</summary>
    private static IEnumerable<ConditionalTree> Boost(
        ConditionalData data, double[] bestResiduals, double[] bestLogDensities, SplitClassifier classifier, ConditionalTraining training)
    {
        var (settings, rng, context) = training;
        double[] residuals = [.. bestResiduals];
        double[] logDensities = [.. bestLogDensities];
        var grower = new ConditionalTreeGrower(data, residuals, classifier, settings, context);
        List<ConditionalTree> trees = [];
        List<double> history = [data.HeldOutMean(logDensities)];
        int kept = 0;
        double best = history[0];
        Action done = context.StartStage("Growing conditional trees", settings.Options.NumberOfTrees);
        for (int round = 0; round < settings.Options.NumberOfTrees; round++)
        {
            if (HasStalled(history, settings.Tolerance))
                break;
            if (grower.Grow(rng.Fork(round)) is { } tree)
            {
                trees.Add(tree);
                Subtract(tree, data, residuals, logDensities, context);
            }

            history.Add(data.HeldOutMean(logDensities));
            if (history[^1] > best)
            {
                best = history[^1];
                kept = trees.Count;
                residuals.CopyTo(bestResiduals, 0);
                logDensities.CopyTo(bestLogDensities, 0);
            }

            done();
        }

        return trees.Take(kept);
    }

    /// <summary>Whether the last few rounds have added no more than the tolerance each to the held-out log-density.</summary>
    private static bool HasStalled(List<double> history, double tolerance)
    {
        const int Rounds = ConditionalSettings.Patience;
        return history.Count > Rounds && history[^1] - history[^(Rounds + 1)] <= Rounds * tolerance;
    }

    private static void Subtract(ConditionalTree tree, ConditionalData data, double[] residuals, double[] logDensities, TrainingContext context) =>
        context.For((logDensities.Length + RowsPerTask - 1) / RowsPerTask, task =>
        {
            int axes = data.Labels.Length;
            for (int row = task * RowsPerTask; row < Math.Min(logDensities.Length, (task + 1) * RowsPerTask); row++)
                logDensities[row] += Math.Log(tree.Move(data.Features.Row(row), residuals.AsSpan(row * axes, axes)));
        });
}
