namespace MLNet.TreeFlow;

/// <summary>A location and scale, with each training row's values from models that did not train on it.</summary>
internal sealed record FittedLocationScale(LocationScale Model, float[] Locations, float[] LogScales);

/// <summary>Learns a label's location as a blend of a linear fit, boosted trees and a network, and then the scale of what is left.</summary>
internal static class LocationScaleFitter
{
    // With fewer rows, held-out errors cannot tell one learner from another.
    private const int FewestRowsToLearn = 10;
    private const int FewestRowsToBend = 30;
    private const int MostCalibrationRows = 50_000;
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

        var (stretch, shift) = Calibrate(scale.Predictions, sizes, shares);
        float[] logScales = Array.ConvertAll(scale.Predictions, value => (float)Math.Clamp((stretch * value) + shift, Math.Log(SmallestScale), LocationScale.LargestLogScale));
        Blend[] scales = [.. Enumerable.Range(0, folds.Count).Select(fold => scale.ModelOf(fold, stretch, shift))];
        return new(new(x.Width, models, scales, range, new(logScales.Min(), logScales.Max())), locations, logScales);
    }

    private static HeldOutBlend FitLocation(Folds folds, ITreeLearner? trees, Rng rng)
    {
        List<Folds.Part> parts = [];
        if (folds.X.Width > 0 && folds.Y.Length >= FewestRowsToLearn && Varies(folds.Y))
            parts.Add(FoldLearners.Linear(folds));
        if (parts.Count > 0 && folds.Y.Length >= FewestRowsToBend)
        {
            // More rows support larger trees, and then fewer of them keep scoring quick.
            double root = Math.Sqrt(folds.TrainingRows);
            var settings = new TreeSettings(Trees: (int)Math.Clamp(12_000 / root, 128, 288), Leaves: (int)Math.Clamp(Math.Max(0.5 * root, root - 20), 4, 112), LeastRowsPerLeaf: 2, LearningRate: 0.1, FeatureShare: 0.8, Bins: (int)Math.Clamp(2.5 * root, 64, 192));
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
            var settings = new TreeSettings(Trees: 32, Leaves: (int)Math.Clamp(0.5 * Math.Sqrt(folds.TrainingRows), 4, 96), LeastRowsPerLeaf: 10, LearningRate: 0.09, FeatureShare: 0.7, Bins: 48);
            parts.Add(FoldLearners.Linear(folds));
            parts.Add(trees is null ? FoldLearners.Network(folds, parts, rng) : FoldLearners.Trees(folds, trees, settings, rng));
        }

        return HeldOutBlend.Fit(folds, parts);
    }

    /// <summary>The line from predicted log size to log scale under which the residuals are likeliest, as Student's t with 4 degrees of freedom.</summary>
    private static (double Stretch, double Shift) Calibrate(float[] predictions, float[] sizes, float[] weights)
    {
        int count = Math.Min(sizes.Length, MostCalibrationRows);
        double centre = predictions.Average();
        double Loss(double[] line, double[] gradient)
        {
            // A weak pull toward the predictions as they are decides the line where the rows do not.
            double loss = (line[0] * line[0]) + (5 * line[1] * line[1]);
            (gradient[0], gradient[1]) = (2 * line[0] / count, 10 * line[1] / count);
            for (int row = 0; row < count; row++)
            {
                double offset = predictions[row] - centre, logScale = predictions[row] + line[0] + (line[1] * offset);
                double square = Math.Pow(sizes[row] + SmallestScale, 2) * Math.Exp(-2 * logScale) / 4, slope = weights[row] * ((5 / (1 + square)) - 4) / count;
                loss += weights[row] * (logScale + (2.5 * Math.Log(1 + square)));
                (gradient[0], gradient[1]) = (gradient[0] + slope, gradient[1] + (slope * offset));
            }

            return loss / count;
        }

        double[] best = [0, 0];
        QuasiNewton.Minimize(Loss, best, 20, tolerance: 1e-6);
        double stretch = Math.Clamp(1 + best[1], 0, 2);
        return (stretch, best[0] + ((1 - stretch) * centre));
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
        double floor = Math.Max(0.3 * sorted[sorted.Length / 4], SmallestScale);
        return Array.ConvertAll(sizes, size => (float)Math.Min(Math.Log(size + floor), LocationScale.LargestLogScale / 2));
    }
}
