namespace MLNet.TreeFlow;

/// <summary>The models in which features multiply the hazard: by a line, by trees, and by another factor in each phase of time.</summary>
internal sealed class HazardCandidates(Folds folds, CensoredValues values, BoosterSettings trees, Rng rng)
{
    /// <summary>There is one phase for each time that the events have doubled since the fewest, within these limits.</summary>
    private const double FewestEventsOfPhases = 60;
    private const int FewestPhases = 2;
    private const int MostPhases = 5;

    public IEnumerable<Candidate> Fit()
    {
        var centre = HazardCentre.Fit(values, [.. Enumerable.Repeat(1.0, values.Count)], [HazardFamily.Weibull]);
        ScoreFit Start() => ScoreFit.Start(folds, (_, rows) => new HazardLoss(values.Take(rows), centre));

        ScoreFit both = Start();
        both.AddLine();
        Candidate best = Finish("proportional hazards", both);
        yield return best;
        if (both.AddTrees(trees, rng.Fork(0)))
        {
            best = Finish("hazards with trees", both);
            yield return best;
        }

        if (values.EventWeight >= FewestEventsOfPhases && WithPhases(best.Model, both) is { } phased)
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

    /// <summary>Lets each phase have its own ratio, so that hazards can cross. Null if none gains by it.</summary>
    private Candidate? WithPhases(HazardModel model, ScoreFit overall)
    {
        CensoredValues hazards = values.Map((_, value) => model.Baseline.CumulativeHazard(value));
        int wanted = Math.Min(FewestPhases + (int)Math.Log2(values.EventWeight / FewestEventsOfPhases), MostPhases);
        double[] starts = [.. BaselineFitter.Starts(hazards, wanted).Take(wanted + 1)];
        (double[] Events, double[] Expected)[][] counts = folds.Context.Map(folds.Count, fold => Count(overall.Parts[fold], hazards, starts));

        ScoreFit[] phases = [.. starts.Select((_, phase) => ScoreFit.Start(folds, (fold, _) => new PhaseLoss(counts[fold][phase].Events, counts[fold][phase].Expected)))];
        foreach (var (phase, fit) in phases.Index())
        {
            fit.AddLine();
            fit.AddTrees(trees, rng.Fork(2).Fork(phase));
        }

        if (Array.TrueForAll(phases, fit => fit.IsEmpty))
            return null;
        double[][] added = Array.ConvertAll(phases, fit => fit.HeldOut());
        double LogLikelihood(double logRisk, int row)
        {
            double[] risks = Array.ConvertAll(added, scores => HazardModel.RiskOf(logRisk + scores[row]));
            double before = HazardModel.ThroughPhases(hazards.Lower[row], starts, risks);
            return HazardCentre.LogLikelihood(before, HazardModel.ThroughPhases(hazards.Upper[row], starts, risks) - before);
        }

        return new("hazards that change with time", model with { PhaseStarts = starts, PhaseRisks = Array.ConvertAll(phases, fit => fit.Mean) }, [.. overall.HeldOut().Select(LogLikelihood)]);
    }

    /// <summary>For each phase, the events of a fold's rows, and those that the model so far expects.</summary>
    private static (double[] Events, double[] Expected)[] Count(FoldScore part, CensoredValues hazards, double[] starts)
    {
        var counts = Array.ConvertAll(starts, _ => (Events: new double[part.Rows.Length], Expected: new double[part.Rows.Length]));
        var tally = new BandTally(starts, Array.ConvertAll(starts, _ => 1.0));
        foreach (var (i, row) in part.Rows.Index())
        {
            tally.Clear();
            tally.Add(hazards.Lower[row], hazards.Upper[row], SortedSearch.LastAtOrBelow(starts, hazards.Lower[row]), HazardModel.RiskOf(part.Scores[i]), 1);
            foreach (var (phase, exposure) in tally.Exposures().Index())
            {
                counts[phase].Events[i] = tally.Events[phase];
                counts[phase].Expected[i] = exposure;
            }
        }

        return counts;
    }
}
