namespace MLNet.TreeFlow;

/// <summary>Lets the features give each phase of a model's baseline a ratio of its own, so that hazards can cross.</summary>
internal sealed class PhaseFitter(Folds folds, BoosterSettings trees, Rng rng)
{
    /// <summary>There is one more phase for each time that the events have doubled since the fewest, within these limits.</summary>
    private const double FewestEvents = 60;
    private const int FewestPhases = 2;
    private const int MostPhases = 6;

    /// <summary>One time gets a phase to itself if it has so many events, and this many times those of the times beside it.</summary>
    private const double FewestEventsOfSpike = 20;
    private const double SpikeFactor = 1.5;
    private const int SpikeNeighbours = 2;
    private const int MostSpikes = 4;

    /// <summary>Null if no phase gains.</summary>
    /// <param name="candidate">The model so far.</param>
    /// <param name="residuals">What its baseline was fitted to.</param>
    /// <param name="risk">Its log ratio at all times, if it has one.</param>
    public Candidate? Refine(Candidate candidate, CensoredValues residuals, ScoreFit? risk)
    {
        if (residuals.EventWeight < FewestEvents)
            return null;
        CensoredValues hazards = residuals.Map((_, value) => candidate.Model.Baseline.CumulativeHazard(value));
        double[] starts = Starts(hazards);
        var counts = folds.Context.Map(folds.Count, fold => Count(FoldScore.RowsOf(folds, fold), risk?.Parts[fold].Scores, hazards, starts));
        ScoreFit Start(int phase) => ScoreFit.Start(folds, (fold, _) => new PhaseLoss(counts[fold][phase].Events, counts[fold][phase].Expected));
        ScoreFit[] phases = [.. Enumerable.Range(0, starts.Length).Select(Start)];
        foreach (var (phase, fit) in phases.Index())
        {
            fit.AddLine();
            fit.AddTrees(trees, rng.Fork(phase));
        }

        if (Array.TrueForAll(phases, fit => fit.IsEmpty))
            return null;
        double[][] added = Array.ConvertAll(phases, fit => fit.HeldOut());
        double LogLikelihood(double logRisk, int row)
        {
            double[] risks = Array.ConvertAll(added, scores => HazardModel.RiskOf(logRisk + scores[row]));
            double before = HazardModel.ThroughPhases(hazards.Lower[row], starts, risks);
            return HazardCenter.LogLikelihood(before, HazardModel.ThroughPhases(hazards.Upper[row], starts, risks) - before);
        }

        HazardModel model = candidate.Model with { PhaseStarts = starts, PhaseRisks = Array.ConvertAll(phases, fit => fit.Mean) };
        return new($"{candidate.Name}, in phases", model, [.. (risk?.HeldOut() ?? new double[hazards.Count]).Select(LogLikelihood)]);
    }

    /// <summary>Phases with equal numbers of events, and one for each time that stands out, such as the end of a contract.</summary>
    private static double[] Starts(CensoredValues hazards)
    {
        int wanted = Math.Min(FewestPhases + (int)Math.Log2(hazards.EventWeight / FewestEvents), MostPhases);
        TiedEvents[] ties = TiedEvents.Of(hazards);
        double Around(int at) => ties[Math.Max(0, at - SpikeNeighbours)..Math.Min(ties.Length, at + SpikeNeighbours + 1)]
            .Where(tie => tie != ties[at]).Select(tie => tie.Weight).DefaultIfEmpty().Average();
        IEnumerable<TiedEvents> spikes = ties.Where((tie, at) => tie.Weight >= FewestEventsOfSpike && tie.Weight > SpikeFactor * Around(at))
            .OrderByDescending(tie => tie.Weight).Take(MostSpikes);
        IEnumerable<double> starts = TiedEvents.Starts(ties, wanted).Union(spikes.SelectMany(tie => (double[])[tie.Lower, tie.Upper]));
        return [.. starts.Where(start => start < ties[^1].Upper).Union([0]).Order()];
    }

    /// <summary>For each phase, the events of a fold's rows, and those that the model so far expects.</summary>
    private static (double[] Events, double[] Expected)[] Count(int[] rows, float[]? logRisks, CensoredValues hazards, double[] starts)
    {
        var counts = Array.ConvertAll(starts, _ => (Events: new double[rows.Length], Expected: new double[rows.Length]));
        var tally = new BandTally(starts, Array.ConvertAll(starts, _ => 1.0));
        foreach (var (i, row) in rows.Index())
        {
            tally.Clear();
            tally.Add(hazards.Lower[row], hazards.Upper[row], SortedSearch.LastAtOrBelow(starts, hazards.Lower[row]), HazardModel.RiskOf(logRisks?[i] ?? 0), 1);
            double[] exposures = tally.Exposures();
            for (int phase = 0; phase < starts.Length; phase++)
            {
                counts[phase].Events[i] = tally.Events[phase];
                counts[phase].Expected[i] = exposures[phase];
            }
        }

        return counts;
    }
}
