namespace MLNet.TreeFlow;

/// <summary>Shuffled rows dealt into folds, so that every row is predicted by a model that did not see it or its group.</summary>
internal sealed class Folds(FeatureMatrix x, float[] y, float[] weights, TrainingContext context)
{
    private const int MostFolds = 5;

    // Bounds the time of a fit. Past it the folds train on different rows, so their mean still gains from more data.
    private const int MostTrainingRows = 60_000;
    private const int MostTrainingValues = 4_000_000;
    private const int AssuredTrainingRows = 10_000;

    private readonly int[][] _heldOut = Deal(x);

    public FeatureMatrix X => x;

    public float[] Y => y;

    /// <summary>The rows' weights, with a mean of 1.</summary>
    public float[] Weights => weights;

    public TrainingContext Context => context;

    public int Count => _heldOut.Length;

    /// <summary>About how many rows each model trains on.</summary>
    public int TrainingRowCount => Math.Min(y.Length - (y.Length / Count), RowLimit);

    private int RowLimit => Math.Clamp(MostTrainingValues / Math.Max(x.Width, 1), AssuredTrainingRows, MostTrainingRows);

    /// <summary>The rows of each fold. A group goes whole to the fold that is smallest so far.</summary>
    public static int[][] Deal(FeatureMatrix x)
    {
        int groupCount = x.Groups?.Distinct().Count() ?? 0;
        int[]? groups = groupCount > 1 ? x.Groups : null;
        List<int>[] folds = [.. Enumerable.Range(0, Math.Min(MostFolds, groups is null ? x.RowCount : groupCount)).Select(_ => new List<int>())];
        List<int> current = [];
        for (int row = 0; row < x.RowCount; row++)
        {
            if (groups is null)
                current = folds[row % folds.Length];
            else if (row == 0 || groups[row] != groups[row - 1])
                current = folds.MinBy(fold => fold.Count)!;
            current.Add(row);
        }

        return Array.ConvertAll(folds, fold => fold.ToArray());
    }

    public int[] HeldOutRows(int fold) => _heldOut[fold];

    /// <summary>The rows that a fold's model trains on: as many from each of the other folds as the limit allows.</summary>
    public int[] TrainingRows(int fold)
    {
        IEnumerable<int> From(int[] other) => other.Skip(fold * other.Length / Count).Concat(other).Take(Math.Min(other.Length, RowLimit / (Count - 1)));
        return [.. _heldOut.Where((_, other) => other != fold).SelectMany(From)];
    }

    public double MeanOf(int[] rows) => rows.Sum(row => (double)weights[row] * y[row]) / rows.Sum(row => (double)weights[row]);

    /// <summary>Predicts each row with its own fold's model.</summary>
    public Part HoldOut(Predictor[] models)
    {
        var predictions = new float[y.Length];
        context.For(Count, fold => Predict(fold, models[fold], predictions));
        return new(models, predictions, Error(predictions));
    }

    /// <summary>Writes a model's predictions for one fold's rows.</summary>
    public void Predict(int fold, Predictor model, float[] predictions)
    {
        foreach (int row in _heldOut[fold])
            predictions[row] = (float)model.Predict(x.Row(row));
    }

    /// <summary>The weighted mean squared error.</summary>
    public double Error(float[] predictions)
    {
        double sum = 0;
        for (int row = 0; row < y.Length; row++)
        {
            double error = y[row] - predictions[row];
            sum += weights[row] * error * error;
        }

        return sum / y.Length;
    }

    /// <summary>One kind of learner: its model for each fold, their held-out predictions, and the error of those.</summary>
    internal sealed record Part(Predictor[] Models, float[] Predictions, double Error);
}
