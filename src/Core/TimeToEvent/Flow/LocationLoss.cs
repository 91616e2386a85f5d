namespace MLNet.TreeFlow;

/// <summary>The censored likelihood of a location of log time, with logistic errors of one scale.</summary>
internal sealed class LocationLoss(CensoredValues values) : RowLoss
{
    /// <summary>The scale stays between these, even where the locations leave no error or the rows say nothing of it.</summary>
    private const double LeastScale = 1e-3;
    private const double MostScale = 50;

    /// <summary>The scale is refitted so often that a few steps each time keep it up.</summary>
    private const int NewtonSteps = 2;

    public double Scale { get; private set; } = 1;

    public override double Unit => Scale;

    public override double LogLikelihood(int row, double score) => IntervalAt(row, score).LogProbability;

    public override (double Slope, double Curvature) Derivatives(int row, double score)
    {
        var (slope, curvature) = IntervalAt(row, score).ByLocation;
        return (slope / Scale, curvature / (Scale * Scale));
    }

    /// <summary>The scale is that of the held-out rows, since trees leave too little error in their own.</summary>
    public override void Refit(float[] scores, int trainingCount)
    {
        for (int step = 0; step < NewtonSteps; step++)
        {
            double slopes = 0;
            double curvatures = 1;
            for (int row = trainingCount; row < scores.Length; row++)
            {
                var (slope, curvature) = IntervalAt(row, scores[row]).ByLogScale;
                slopes += values.Weights[row] * slope;
                curvatures += values.Weights[row] * curvature;
            }

            Scale = Math.Clamp(Scale * Math.Exp(Math.Clamp(slopes / curvatures, -1, 1)), LeastScale, MostScale);
        }
    }

    private LogisticInterval IntervalAt(int row, double score) => new((values.Lower[row] - score) / Scale, (values.Upper[row] - score) / Scale);
}
