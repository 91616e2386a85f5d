namespace MLNet.TreeFlow;

/// <summary>The likelihood of one fold's rows as a function of each one's score. The rows to train on come first, and the held-out ones after them.</summary>
internal abstract class RowLoss
{
    /// <summary>The change of a score that one row can about detect.</summary>
    public virtual double Unit => 1;

    public abstract double LogLikelihood(int row, double score);

    /// <summary>The slope of the log-likelihood, and about how fast that falls.</summary>
    public abstract (double Slope, double Curvature) Derivatives(int row, double score);

    /// <summary>Fits anything else that the likelihood depends on, to the present scores.</summary>
    public virtual void Refit(float[] scores, int trainingCount)
    {
    }
}
