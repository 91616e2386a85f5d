namespace MLNet.TreeFlow;

/// <summary>The censored likelihood of a log ratio of hazards. The baseline follows the scores, as in Cox's model.</summary>
internal sealed class HazardLoss(CensoredValues values, HazardCenter center) : RowLoss
{
    /// <summary>The baseline is refitted so often that a few rounds each time keep it up.</summary>
    private const int Rounds = 2;

    private readonly BaselineFitter _baseline = new(values, center);
    private readonly double[] _before = new double[values.Count];
    private readonly double[] _within = new double[values.Count];

    public override double LogLikelihood(int row, double score)
    {
        double risk = HazardModel.RiskOf(score);
        return HazardCenter.LogLikelihood(risk * _before[row], risk * _within[row]);
    }

    public override (double Slope, double Curvature) Derivatives(int row, double score)
    {
        double risk = HazardModel.RiskOf(score);
        double before = risk * _before[row];
        double within = risk * _within[row];
        if (double.IsPositiveInfinity(within))
            return (-before, before);
        double pull = HazardCenter.Pull(within);
        return (pull - before, before + (pull * (pull + within - 1)));
    }

    public override void Refit(float[] scores, int trainingCount)
    {
        _baseline.Fit([.. scores.Take(trainingCount).Select(score => HazardModel.RiskOf(score))], Rounds);
        for (int row = 0; row < values.Count; row++)
            (_before[row], _within[row]) = _baseline.HazardsOf(row);
    }
}
