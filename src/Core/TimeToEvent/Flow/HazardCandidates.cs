namespace MLNet.TreeFlow;

/// <summary>The models in which features multiply the hazard: by a line, by trees, and by another factor in each phase of time.</summary>
internal sealed class HazardCandidates(Folds folds, CensoredValues values, BoosterSettings trees, Rng rng)
{
    public IEnumerable<Candidate> Fit()
    {
        var center = HazardCenter.Fit(values, [.. Enumerable.Repeat(1.0, values.Count)], [HazardFamily.Weibull]);
        ScoreFit Start() => ScoreFit.Start(folds, (_, rows) => new HazardLoss(values.Take(rows), center));

        ScoreFit both = Start();
        both.AddLine();
        Candidate best = Finish("proportional hazards", both);
        yield return best;
        if (both.AddTrees(trees, rng.Fork(0)))
        {
            best = Finish("hazards with trees", both);
            yield return best;
        }

        if (new PhaseFitter(folds, trees, rng.Fork(2)).Refine(best, values, both) is { } phased)
            yield return phased;
        ScoreFit alone = Start();
        if (alone.AddTrees(trees, rng.Fork(1)))
            yield return Finish("hazards of trees alone", alone);
    }

    private Candidate Finish(string name, ScoreFit fit)
    {
        var candidate = Candidate.Of(name, values, Array.ConvertAll(fit.HeldOut(), HazardModel.RiskOf));
        return candidate with { Model = candidate.Model with { Risk = fit.Mean } };
    }
}
