namespace MLNet.TreeFlow;

/// <summary>One fold's sum of predictors, with its value in the rows that the fold trains on and then in those that check it.</summary>
internal sealed class FoldScore
{
    /// <summary>More held-out rows than this in a fold make a stop no surer.</summary>
    private const int MostCheckedRows = 12_000;

    /// <summary>No row asks for a step of more units than this. Newton's would overshoot where the curvature is slight.</summary>
    private const double LargestStep = 4;
    private const double LeastCurvature = 1e-9;

    private readonly Folds _folds;

    public FoldScore(Folds folds, int fold, Func<int[], RowLoss> lossOf)
    {
        _folds = folds;
        Rows = RowsOf(folds, fold);
        TrainingCount = Rows.Length - Math.Min(folds.HeldOutRows(fold).Length, MostCheckedRows);
        Loss = lossOf(Rows);
        Scores = new float[Rows.Length];
        Targets = new float[TrainingCount];
        Weights = new float[TrainingCount];
        Refit();
    }

    public int[] Rows { get; }

    public int TrainingCount { get; }

    public RowLoss Loss { get; }

    public List<Predictor> Terms { get; } = [];

    public float[] Scores { get; }

    /// <summary>With <see cref="Weights"/>, the least-squares problem whose solution is the next Newton step.</summary>
    public float[] Targets { get; }

    public float[] Weights { get; }

    public double HeldOutLogLikelihood =>
        Enumerable.Range(TrainingCount, Rows.Length - TrainingCount).Sum(i => _folds.Weights[Rows[i]] * Loss.LogLikelihood(i, Scores[i]));

    public static int[] RowsOf(Folds folds, int fold) => [.. folds.TrainingRows(fold), .. folds.HeldOutRows(fold).Take(MostCheckedRows)];

    public void Refit() => Loss.Refit(Scores, TrainingCount);

    /// <summary>Sets the targets and weights of the first so many training rows.</summary>
    public void Linearize(int count)
    {
        double unit = Loss.Unit;
        for (int i = 0; i < count; i++)
        {
            var (slope, curvature) = Loss.Derivatives(i, Scores[i]);
            curvature = Math.Max(Math.Max(curvature, Math.Abs(slope) / (LargestStep * unit)), LeastCurvature / (unit * unit));
            Targets[i] = (float)(Scores[i] + (slope / curvature));
            Weights[i] = (float)(_folds.Weights[Rows[i]] * curvature * unit * unit);
        }
    }

    /// <summary>Sets the scores to some earlier ones plus a predictor's.</summary>
    public void SetScores(float[] before, Predictor added)
    {
        for (int i = 0; i < Rows.Length; i++)
            Scores[i] = before[i] + (float)added.Predict(_folds.X.Row(Rows[i]));
        Refit();
    }
}
