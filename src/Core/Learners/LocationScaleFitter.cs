namespace MLNet.TreeFlow;

/// <summary>A location and scale, with each training row's values from models that did not train on it.</summary>
internal sealed record FittedLocationScale(LocationScale Model, float[] Locations, float[] LogScales);

/// <summary>How much of a label is learned.</summary>
internal enum LocationEffort
{
    /// <summary>A location from a linear fit and small trees.</summary>
    Quick,

    /// <summary>A location from every learner.</summary>
    Location,

    /// <summary>That, and a scale.</summary>
    LocationAndScale,
}

/// <summary>Learns a label's location as a blend of a linear fit, boosted trees and a network, and then the scale of what is left.</summary>
internal static class LocationScaleFitter
{
    /// <summary>A label that was pulled in keeps at least this share of its weight.</summary>
    private const double LeastPull = 1e-3;

    /// <summary>The location is fitted again, with weights, if the log scale has at least this standard deviation.</summary>
    private const double UnevenNoise = 0.4;

    /// <summary>The weights fall as this power of the scale. The square would be best if the noisy rows' errors were all noise.</summary>
    private const double WeightPower = 1.5;

    /// <summary>A row's log scale counts as no farther than this from the mean, so that a few quiet rows cannot take all the weight.</summary>
    private const double LargestLogRatio = 2;

    /// <summary>The second fit may raise the plain squared error by this factor, if it lowers the weighted one.</summary>
    private const double Slack = 1.01;

    /// <summary>Keeps a row's weight, as a share of the mean, from rounding to 0.</summary>
    private const double LeastShare = 1e-12;

    /// <summary>One row in so many, at each end, may be wild without moving the bounds of the rest.</summary>
    private const int RowsPerOutlier = 50;

    /// <summary>A label or a prediction may lie this many widths of the labels' range beyond it: room for a tail, but not for a wild value.</summary>
    private const double Reach = 2;

    /// <summary>Far below the largest location that can be saved, which leaves room for the coefficients of a fit.</summary>
    private const double LargestLabel = LocationScale.LargestLocation / 1e6;

    /// <summary>This share of the lower quartile is added to a residual's size. More would steady its log, and hide the quietest rows.</summary>
    private const double FloorShare = 0.3;

    /// <summary>A residual counts as at most this many times the largest that is no outlier.</summary>
    private const double CeilingFactor = 10;

    /// <param name="x">The features, with the rows in random order.</param>
    /// <param name="y">The label, of about unit size.</param>
    /// <param name="weights">The rows' positive weights, or null.</param>
    /// <param name="effort">What to learn. Without a scale, the log scale is 0.</param>
    /// <param name="rng">The source of seeds.</param>
    /// <param name="context">Threads and cancellation.</param>
    public static FittedLocationScale Fit(FeatureMatrix x, float[] y, float[]? weights, LocationEffort effort, Rng rng, TrainingContext context)
    {
        double meanWeight = weights?.Average(weight => (double)weight) ?? 1;
        float[] shares = [.. y.Select((_, row) => weights is null ? 1 : (float)Math.Max(weights[row] / meanWeight, LeastShare))];
        float[] tame = Tame(y);

        // A label that had to be pulled far in says little about its neighbours.
        float Pull(int row) => tame[row] == y[row] ? 1 : (float)Math.Clamp(Math.Pow(tame[row] / y[row], 2), LeastPull, 1);
        float[] pulls = [.. shares.Select((share, row) => share * Pull(row))];
        var folds = new Folds(x, tame, pulls, context);
        HeldOutBlend location = FoldBlends.Location(folds, effort == LocationEffort.Quick, rng.Fork(0));
        FittedLocationScale fit = Complete(folds, location, y, shares, effort, rng.Fork(1));
        if (QuietWeights(fit.LogScales, pulls) is not { } quiet)
            return fit;

        // Where the noise varies, the noisy rows blur the quiet ones' location unless they count for less.
        var quietFolds = new Folds(x, tame, quiet, context);
        HeldOutBlend second = FoldBlends.Location(quietFolds, isQuick: false, rng.Fork(0));
        bool isBetter = second.Error < quietFolds.Error(location.Predictions) && folds.Error(second.Predictions) < Slack * location.Error;
        return isBetter ? Complete(folds, second, y, shares, effort, rng.Fork(1)) : fit;
    }

    /// <summary>Pulls in labels that lie far outside the rest, which would otherwise decide a least-squares fit.</summary>
    public static float[] Tame(float[] y)
    {
        float[] sorted = [.. y];
        Array.Sort(sorted);
        int tail = Math.Min(1 + (y.Length / RowsPerOutlier), (y.Length - 1) / 4);
        double low = sorted[tail];
        double high = sorted[^(tail + 1)];
        double reach = Math.Max(high - low, 1) * Reach;
        return Array.ConvertAll(y, value => (float)Math.Clamp(Math.Clamp(value, low - reach, high + reach), -LargestLabel, LargestLabel));
    }

    /// <summary>The residuals' log sizes, with a floor and a ceiling so that one which is near zero by chance, or wild, does not count as an extreme.</summary>
    public static float[] LogSizes(float[] sizes)
    {
        float[] sorted = [.. sizes];
        Array.Sort(sorted);
        double floor = Math.Max(FloorShare * sorted[sorted.Length / 4], ScaleCalibration.SmallestScale);
        double ceiling = CeilingFactor * sorted[^(1 + (sorted.Length / RowsPerOutlier))];
        return Array.ConvertAll(sizes, size => (float)Math.Min(Math.Log(Math.Min(size, ceiling) + floor), LocationScale.LargestLogScale / 2));
    }

    /// <summary>Bounds a location, and learns the scale of its errors if that is wanted.</summary>
    private static FittedLocationScale Complete(Folds folds, HeldOutBlend location, float[] y, float[] shares, LocationEffort effort, Rng rng)
    {
        FeatureMatrix x = folds.X;
        double low = folds.Y.Min();
        double high = folds.Y.Max();
        double reach = Reach * (high - low);
        var range = new LocationScale.Interval(Math.Max(low - reach, -LocationScale.LargestLocation), Math.Min(high + reach, LocationScale.LargestLocation));
        float[] locations = Array.ConvertAll(location.Predictions, value => (float)range.Clamp(value));
        Blend[] models = [.. Enumerable.Range(0, folds.Count).Select(fold => location.ModelOf(fold))];
        if (effort != LocationEffort.LocationAndScale)
            return new(new(x.Width, models, [], range, default), locations, new float[y.Length]);

        var hints = locations.Select((value, row) => LocationScale.Hints(value, location.LogDisagreement(row))).ToArray();
        FeatureMatrix hinted = x.Append([[.. hints.Select(hint => hint.Level)], [.. hints.Select(hint => hint.Doubt)]]);
        float[] sizes = [.. y.Zip(locations, (value, center) => Math.Abs(value - center))];
        HeldOutBlend scale = FoldBlends.LogScale(new(hinted, LogSizes(sizes), shares, folds.Context), x.Width > 0, rng);

        var calibration = ScaleCalibration.Fit(scale.Predictions, sizes, shares);
        var allowed = new LocationScale.Interval(Math.Log(ScaleCalibration.SmallestScale), LocationScale.LargestLogScale);
        float[] logScales = Array.ConvertAll(scale.Predictions, value => (float)allowed.Clamp(calibration.Apply(value)));
        Blend[] scales = [.. Enumerable.Range(0, folds.Count).Select(fold => scale.ModelOf(fold))];
        return new(new(x.Width, models, scales, range, new(logScales.Min(), logScales.Max())) { Calibration = calibration }, locations, logScales);
    }

    /// <summary>Weights that fall as the scale grows, with a mean of 1; null if the scale hardly varies.</summary>
    private static float[]? QuietWeights(float[] logScales, float[] weights)
    {
        double mean = logScales.Average();
        if (logScales.Average(value => (value - mean) * (value - mean)) < UnevenNoise * UnevenNoise)
            return null;
        double Factor(float logScale) => Math.Exp(-WeightPower * Math.Clamp(logScale - mean, -LargestLogRatio, LargestLogRatio));
        float[] quiet = [.. weights.Zip(logScales, (weight, logScale) => weight * (float)Factor(logScale))];
        float average = quiet.Average();
        return Array.ConvertAll(quiet, weight => weight / average);
    }
}
