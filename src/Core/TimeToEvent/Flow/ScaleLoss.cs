namespace MLNet.TreeFlow;

/// <summary>The censored likelihood of a log scale, for residuals that are standard logistic on average.</summary>
internal sealed class ScaleLoss(CensoredValues residuals) : RowLoss
{
    /// <summary>One row's scale is at most e to this power times the usual one, or that many times smaller.</summary>
    public const double LargestLogScale = 4;

    public override double LogLikelihood(int row, double score) => IntervalAt(row, score).LogProbability;

    public override (double Slope, double Curvature) Derivatives(int row, double score) => IntervalAt(row, score).ByLogScale;

    private LogisticInterval IntervalAt(int row, double score)
    {
        double inverse = Math.Exp(-Math.Clamp(score, -LargestLogScale, LargestLogScale));
        return new(residuals.Lower[row] * inverse, residuals.Upper[row] * inverse);
    }
}
