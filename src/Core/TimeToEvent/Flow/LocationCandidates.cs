namespace MLNet.TreeFlow;

/// <summary>The models in which features move and stretch log time: by a line, by trees, and by the regression's own learners.</summary>
internal sealed class LocationCandidates(Folds folds, CensoredValues values, BoosterSettings trees, Rng rng)
{
    /// <summary>The regression's learners need every row's value. They are tried if no more than this share must be made up.</summary>
    private const double MostFilledShare = 0.2;

    /// <summary>A location is at most so many standard deviations of log time from their mean.</summary>
    private const double LargestLocation = 50;

    public IEnumerable<Candidate> Fit()
    {
        var location = ScoreFit.Start(folds, (_, rows) => new LocationLoss(values.Take(rows)));
        location.AddLine();
        var (best, bestResiduals) = Finish("accelerated failure time", location, null);
        yield return best;

        bool hasTrees = location.AddTrees(trees, rng.Fork(0));
        double[] locations = location.HeldOut();
        double scale = location.Parts.Average(part => ((LocationLoss)part.Loss).Scale);
        CensoredValues residuals = values.Map((row, value) => (value - locations[row]) / scale);
        var logScale = ScoreFit.Start(folds, (_, rows) => new ScaleLoss(residuals.Take(rows)));
        logScale.AddLine();
        logScale.AddTrees(trees, rng.Fork(1));
        if (hasTrees || !logScale.IsEmpty)
        {
            (best, bestResiduals) = Finish("location and scale", location, logScale);
            yield return best;
        }

        if (new PhaseFitter(folds, trees, rng.Fork(3)).Refine(best, bestResiduals, null) is { } phased)
            yield return phased;

        // A row's value must be made up if its interval is wider than one scale.
        int open = Enumerable.Range(0, values.Count).Count(row => residuals.Upper[row] - residuals.Lower[row] > 1);
        if (open > MostFilledShare * values.Count)
            yield break;
        float Fill(double center, int row) => (float)Math.Clamp(center + (scale * DrawWithin(residuals, row)), -LargestLocation, LargestLocation);
        float[] filled = [.. locations.Select(Fill)];
        FittedLocationScale fit = LocationScaleFitter.Fit(folds.X, filled, folds.Weights, LocationEffort.LocationAndScale, rng.Fork(2), folds.Context);
        yield return Finish("regression", fit.Model, row => fit.Locations[row], row => fit.LogScales[row]).Candidate;
    }

    private double DrawWithin(CensoredValues residuals, int row)
    {
        Tails from = Tails.OfLogOdds(residuals.Lower[row]);
        Tails to = Tails.OfLogOdds(residuals.Upper[row]);
        double share = rng.NextDouble();
        return Math.Clamp((((1 - share) * from) + (share * to)).LogOdds, residuals.Lower[row], residuals.Upper[row]);
    }

    private (Candidate Candidate, CensoredValues Residuals) Finish(string name, ScoreFit location, ScoreFit? logScale)
    {
        var locationRange = new LocationScale.Interval(-LargestLocation, LargestLocation);
        var scaleRange = new LocationScale.Interval(-ScaleLoss.LargestLogScale, ScaleLoss.LargestLogScale);
        double[] locations = location.HeldOut();
        double[] logScales = logScale?.HeldOut() ?? new double[values.Count];
        var placement = new LocationScale(folds.X.Width, location.Models, logScale?.Models ?? [], locationRange, scaleRange);
        return Finish(name, placement, row => locationRange.Clamp(locations[row]), row => scaleRange.Clamp(logScales[row]));
    }

    private (Candidate Candidate, CensoredValues Residuals) Finish(
        string name, LocationScale placement, Func<int, double> locationOf, Func<int, double> logScaleOf)
    {
        CensoredValues residuals = values.Map((row, value) => (value - locationOf(row)) * Math.Exp(-logScaleOf(row)));
        var candidate = Candidate.Of(name, residuals);
        return (candidate with { Model = candidate.Model with { Placement = placement } }, residuals);
    }
}
