namespace MLNet.TreeFlow;

/// <summary>Shuffled rows dealt into folds, so that every row is predicted by a model that did not see it.</summary>
internal sealed class Folds(FeatureMatrix x, float[] y, float[] weights, TrainingContext context)
{
    private const int MostFolds = 5;

    // Bounds the time of a fit. Past it the folds train on different rows, so their mean still gains from more data.
    private const int MostTrainingRows = 60_000;
    private const int MostTrainingValues = 3_000_000;

    public FeatureMatrix X => x;

    public float[] Y => y;

    /// <summary>The rows' weights, with a mean of 1.</summary>
    public float[] Weights => weights;

    public TrainingContext Context => context;

    public int Count { get; } = Math.Min(MostFolds, y.Length);

    /// <summary>About how many rows each model trains on.</summary>
    public int TrainingRows => Math.Min(y.Length - (y.Length / Count), RowLimit);

    private int RowLimit => Math.Min(MostTrainingRows, MostTrainingValues / Math.Max(x.Width, 1));

    /// <summary>Fits one model for each fold on rows of the other folds.</summary>
    public T[] Train<T>(Func<int, Sample, T> fit) => context.Map(Count, fold =>
    {
        int start = fold * (y.Length / Count);
        int[] rows = [.. Enumerable.Range(start, y.Length).Select(i => i % y.Length).Where(row => row % Count != fold).Take(RowLimit)];
        return fit(fold, new(x.Take(rows), Array.ConvertAll(rows, row => y[row]), Array.ConvertAll(rows, row => weights[row])));
    });

    /// <summary>Predicts each row with its own fold's model.</summary>
    public Part HoldOut(Predictor[] models)
    {
        var predictions = new float[y.Length];
        context.For(Count, fold =>
        {
            for (int row = fold; row < y.Length; row += Count)
                predictions[row] = (float)models[fold].Predict(x.Row(row));
        });
        return new(models, predictions, Error(predictions));
    }

    /// <summary>The weighted mean squared error.</summary>
    public double Error(float[] predictions)
    {
        double sum = 0;
        for (int row = 0; row < y.Length; row++)
            sum += weights[row] * Math.Pow(y[row] - predictions[row], 2);
        return sum / y.Length;
    }

    /// <summary>The rows that one model trains on.</summary>
    internal sealed record Sample(FeatureMatrix X, float[] Y, float[] Weights)
    {
        public double Mean => Y.Zip(Weights, (value, weight) => (double)value * weight).Sum() / Weights.Sum(weight => (double)weight);
    }

    /// <summary>One kind of learner: its model for each fold, their held-out predictions, and the error of those.</summary>
    internal sealed record Part(Predictor[] Models, float[] Predictions, double Error);
}
