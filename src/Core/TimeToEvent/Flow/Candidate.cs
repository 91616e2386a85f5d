namespace MLNet.TreeFlow;

/// <summary>A model, with the probability of each training row's interval when its own fold is held out.</summary>
internal sealed record Candidate(string Name, HazardModel Model, double[] LogLikelihoods)
{
    /// <summary>Fits a baseline to held-out residuals and risks, so that it allows for their errors.</summary>
    public static Candidate Of(string name, CensoredValues residuals, double[] risks, bool isFaithful = false)
    {
        var fitter = new BaselineFitter(residuals, HazardCenter.Fit(residuals, risks, Enum.GetValues<HazardFamily>()), isFaithful);
        Baseline baseline = fitter.Fit(risks);
        double LogLikelihood(double risk, int row)
        {
            var (before, within) = fitter.HazardsOf(row);
            return HazardCenter.LogLikelihood(risk * before, risk * within);
        }

        return new(name, new(baseline), [.. risks.Select(LogLikelihood)]);
    }

    /// <summary>The same for residuals that all have one law.</summary>
    public static Candidate Of(string name, CensoredValues residuals, bool isFaithful = false) =>
        Of(name, residuals, [.. Enumerable.Repeat(1.0, residuals.Count)], isFaithful);
}
