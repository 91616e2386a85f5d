namespace MLNet.TreeFlow;

/// <summary>
/// The likelihood of a further log ratio within one phase:
/// that of Poisson counts, given how many events each row was expected to have there.
/// </summary>
internal sealed class PhaseLoss(double[] events, double[] expected) : RowLoss
{
    public override double LogLikelihood(int row, double score) => (events[row] * score) - (expected[row] * HazardModel.RiskOf(score));

    public override (double Slope, double Curvature) Derivatives(int row, double score)
    {
        double mean = expected[row] == 0 ? 0 : expected[row] * HazardModel.RiskOf(score);
        return (events[row] - mean, mean);
    }
}
