namespace MLNet.TreeFlow;

/// <summary>A location and scale, with each training row's values from models that did not train on it.</summary>
internal sealed record FittedLocationScale(LocationScale Model, float[] Locations, float[] LogScales);

/// <summary>Learns a label's location as a blend of a linear fit, boosted trees and a network, and then the scale of what is left.</summary>
internal static class LocationScaleFitter
{
    // With fewer rows, held-out errors cannot tell one learner from another.
    private const int FewestRowsToLearn = 10;
    private const int FewestRowsToBend = 30;
    private const double SmallestScale = 1e-6;

    /// <param name="x">The features, with the rows in random order.</param>
    /// <param name="y">The label, of about unit size.</param>
    /// <param name="weights">The rows' positive weights, or null.</param>
    /// <param name="withScale">False to leave the log scale at 0.</param>
    /// <param name="trees">The tree learner, or null to do without trees.</param>
    /// <param name="rng">The source of seeds.</param>
    /// <param name="context">Threads and cancellation.</param>
    public static FittedLocationScale Fit(FeatureMatrix x, float[] y, float[]? weights, bool withScale, ITreeLearner? trees, Rng rng, TrainingContext context)
    {
        double meanWeight = weights?.Average(weight => (double)weight) ?? 1;
        float[] shares = [.. y.Select((_, row) => weights is null ? 1 : (float)Math.Max(weights[row] / meanWeight, 1e-12))];
        var folds = new Folds(x, Tame(y), shares, context);
        HeldOutBlend location = FitLocation(folds, trees, rng.Fork(0));

        double low = folds.Y.Min(), high = folds.Y.Max();
        var range = new LocationScale.Interval(Math.Max(low - (2 * (high - low)), -LocationScale.LargestLocation), Math.Min(high + (2 * (high - low)), LocationScale.LargestLocation));
        float[] locations = Array.ConvertAll(location.Predictions, value => (float)range.Clamp(value));
        Blend[] models = [.. Enumerable.Range(0, folds.Count).Select(fold => location.ModelOf(fold))];
        if (!withScale)
            return new(new(x.Width, models, [], range, default), locations, new float[y.Length]);

        var hints = locations.Select((value, row) => LocationScale.Hints(value, location.LogDisagreement(row))).ToArray();
        FeatureMatrix hinted = x.Append([[.. hints.Select(hint => hint.Level)], [.. hints.Select(hint => hint.Doubt)]]);
        float[] sizes = [.. y.Zip(locations, (value, centre) => Math.Abs(value - centre))];
        HeldOutBlend scale = FitLogScale(new(hinted, LogSizes(sizes), shares, context), x.Width > 0, trees, rng.Fork(1));

        // The mean log size of normal noise is this far below its log standard deviation.
        const double Shift = 0.5;
        var scaleRange = new LocationScale.Interval(Math.Max(scale.Predictions.Min() + Shift, -LocationScale.LargestLogScale), Math.Min(scale.Predictions.Max() + Shift, LocationScale.LargestLogScale));
        Blend[] scales = [.. Enumerable.Range(0, folds.Count).Select(fold => scale.ModelOf(fold, Shift))];
        return new(new(x.Width, models, scales, range, scaleRange), locations, Array.ConvertAll(scale.Predictions, value => (float)scaleRange.Clamp(value + Shift)));
    }

    private static HeldOutBlend FitLocation(Folds folds, ITreeLearner? trees, Rng rng)
    {
        List<Folds.Part> parts = [];
        if (folds.X.Width > 0 && folds.Y.Length >= FewestRowsToLearn && Varies(folds.Y))
            parts.Add(FoldLearners.Linear(folds));
        if (parts.Count > 0 && folds.Y.Length >= FewestRowsToBend)
        {
            int rows = folds.TrainingRows;
            var settings = new TreeSettings(
                256, (int)Math.Clamp(0.5 * Math.Sqrt(rows), 4, 128), 3, 0.1, 0.5);
            if (trees is not null)
                parts.Add(FoldLearners.Trees(folds, trees, settings, rng.Fork(0)));
            if (folds.X.Width <= Network.MostUnits)
                parts.Add(FoldLearners.Network(folds, parts, rng.Fork(1)));
        }

        return HeldOutBlend.Fit(folds, parts);
    }

    private static HeldOutBlend FitLogScale(Folds folds, bool hasFeatures, ITreeLearner? trees, Rng rng)
    {
        List<Folds.Part> parts = [];
        if (hasFeatures && folds.Y.Length >= FewestRowsToBend && Varies(folds.Y))
        {
            int rows = folds.TrainingRows;
            var settings = new TreeSettings(
                48, (int)Math.Clamp(0.4 * Math.Sqrt(rows), 4, 128), 10, 0.07, 0.4);
            parts.Add(FoldLearners.Linear(folds));
            parts.Add(trees is null ? FoldLearners.Network(folds, parts, rng) : FoldLearners.Trees(folds, trees, settings, rng));
        }

        return HeldOutBlend.Fit(folds, parts);
    }

    private static bool Varies(float[] values) => values.Any(value => value != values[0]);

    /// <summary>Pulls in labels that lie far outside the rest, which would otherwise decide a least-squares fit.</summary>
    private static float[] Tame(float[] y)
    {
        float[] sorted = [.. y];
        Array.Sort(sorted);
        int tail = Math.Min(1 + (y.Length / 50), (y.Length - 1) / 4);
        double low = sorted[tail], high = sorted[^(tail + 1)], reach = Math.Max(high - low, 1) * 2, largest = LocationScale.LargestLocation / 1e6;
        return Array.ConvertAll(y, value => (float)Math.Clamp(Math.Clamp(value, low - reach, high + reach), -largest, largest));
    }

    /// <summary>The residuals' log sizes, with a floor so that one which is near zero by chance does not count as an extreme.</summary>
    private static float[] LogSizes(float[] sizes)
    {
        float[] sorted = [.. sizes];
        Array.Sort(sorted);
        double floor = Math.Max(0.5 * sorted[sorted.Length / 4], SmallestScale);
        return Array.ConvertAll(sizes, size => (float)Math.Min(Math.Log(size + floor), LocationScale.LargestLogScale / 2));
    }
}
