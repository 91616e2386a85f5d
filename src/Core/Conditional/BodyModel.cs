namespace MLNet.TreeFlow;

/// <summary>The continuous part of one label's distribution, in standard units.</summary>
/// <param name="Start">The learned location and log scale, which the flow's classifiers get as two more features; or null.</param>
/// <param name="Standardizes">Whether the flow models (y − location)/scale, and not y itself.</param>
/// <param name="Flow">The flow.</param>
/// <param name="Low">The distribution is cut off below this, which may be −∞.</param>
/// <param name="High">The distribution is cut off above this, which may be ∞.</param>
internal sealed record BodyModel(LocationScale? Start, bool Standardizes, ConditionalFlow Flow, double Low, double High)
{
    public const int LearnedFeatures = 2;

    /// <summary>A location that leaves less than this share of the label's spread is subtracted without a trial.</summary>
    private const double DominantShare = 0.25;

    /// <summary>Five folds measure their variance roughly, so it may take no more than this share of a row's.</summary>
    private const double MostNarrowing = 0.45;

    /// <summary>About the variance of residuals whose scale is 1.</summary>
    private const double VarianceOfScale = 1.1;

    /// <summary>The stream of the location and scale. The flow's parts count theirs from 0.</summary>
    private const int StartStream = -1;

    /// <summary>The straight tails, whose part of the label is taken out before all else.</summary>
    public TailSlope[] Tails { get; init; } = [];

    /// <summary>Whether rows get <see cref="LogNarrowing"/> and <see cref="PullWithinLimits"/>, as they do after format version 1.</summary>
    public bool IsAdjusted { get; init; }

    /// <summary>Fits the rows in a label's body, and returns their log-densities apart from the cut-off.</summary>
    public static (BodyModel Model, double[] LogDensities) Fit(ConditionalData data, double low, double high, ConditionalTraining training)
    {
        var (settings, rng, context) = training;
        if (!settings.LearnsLocation)
        {
            var (plain, logDensities) = ConditionalBooster.Fit(data, training);
            return (new(null, false, plain, low, high), logDensities);
        }

        TailSlope[] tails = TailSlopeFinder.Find(data.Features, data.Labels[0], context);
        data = CutOff(data, tails);
        float[] labels = data.Labels[0];
        var (start, locations, logScales) =
            LocationScaleFitter.Fit(data.Features, labels, data.Weights, LocationEffort.LocationAndScale, rng.Fork(StartStream), context);
        data = data with
        {
            Features = data.Features.Append([Array.ConvertAll(locations, ScalarModel.AsFeature), logScales]),
            LearnedFeatureCount = data.LearnedFeatureCount + LearnedFeatures,
        };
        float[] standardized = [.. labels.Select((label, row) => Singles.Narrow((label - locations[row]) * Math.Exp(-logScales[row])))];

        // Subtracting a location blurs modes that stay put as the features change, so unless it explains nearly everything, both ways are tried.
        double left = labels.Zip(locations, (label, location) => Math.Min(Math.Abs(label - location), 1)).Average();
        bool locationDominates = left < DominantShare * labels.Average(label => Math.Min(Math.Abs(label), 1));
        var fits = context.Map(locationDominates ? 1 : 2, way =>
        {
            bool standardizes = way == 0;
            ConditionalData rows = standardizes ? data with { Labels = [standardized] } : data;
            var (flow, logDensities) = ConditionalBooster.Fit(rows, locationDominates ? training.Fork(way) : training.Fork(way).Serial());
            if (standardizes)
                logDensities = [.. logDensities.Zip(logScales, (density, scale) => density - scale)];
            return (Model: new BodyModel(start, standardizes, flow, low, high) { Tails = tails, IsAdjusted = true }, LogDensities: logDensities);
        });
        return fits.Length == 2 && IsClearlyBetter(data, fits[1].LogDensities, fits[0].LogDensities) ? fits[1] : fits[0];
    }

    public static BodyModel Read(ModelReader reader, int width)
    {
        var model = new BodyModel(
            reader.ReadOptional(() => LocationScale.Read(reader, width)),
            reader.ReadBoolean(),
            ConditionalFlow.Read(reader, 1, width + LearnedFeatures),
            reader.ReadDouble(double.NegativeInfinity),
            reader.ReadDouble(double.MinValue, double.PositiveInfinity))
        {
            Tails = reader.Version == 1 ? [] : reader.ReadList(() => TailSlope.Read(reader, width)),
            IsAdjusted = reader.Version > 1 && reader.ReadBoolean(),
        };
        ModelReader.Require(model.Low <= model.High, "a label's limits are in the wrong order");
        return model;
    }

    /// <summary>
    /// The scale was learned from the errors of one fold's model at a time. The folds' mean errs less, by just the variance among
    /// them, so that is taken off again.
    /// </summary>
    public double LogNarrowing(double logScale, double foldVariance)
    {
        double share = foldVariance * Math.Exp(-2 * logScale) / VarianceOfScale;
        return IsAdjusted ? Math.Log(1 - (MostNarrowing * Math.Tanh(share / MostNarrowing))) / 2 : 0;
    }

    /// <summary>
    /// What must be added to a location to bring it within a scale of the limits. From farther out only the flow's heavy tail would
    /// be left, and a line that falls through 0 would seem to rise again.
    /// </summary>
    public double PullWithinLimits(double location, double logScale) =>
        IsAdjusted ? Math.Clamp(location, Low - Math.Exp(logScale), High + Math.Exp(logScale)) - location : 0;

    public void Write(ModelWriter writer)
    {
        writer.WriteOptional(Start, start => start.Write(writer));
        writer.Write(Standardizes);
        Flow.Write(writer);
        writer.Write(Low);
        writer.Write(High);
        writer.WriteList(Tails, tail => tail.Write(writer));
        writer.Write(IsAdjusted);
    }

    private static ConditionalData CutOff(ConditionalData data, TailSlope[] tails)
    {
        if (tails.Length == 0)
            return data;
        FeatureMatrix features = data.Features.Copy();
        float[] labels = [.. data.Labels[0].Select((label, row) => Singles.Narrow(label - TailSlope.CutOff(tails, features.Row(row))))];
        return data with { Features = features, Labels = [labels] };
    }

    // By a standard error: the standardised flow has the better mean, so it wins a close call.
    private static bool IsClearlyBetter(ConditionalData data, double[] rival, double[] usual)
    {
        double[] gains = [.. rival.Zip(usual, (a, b) => a - b)];
        double gain = data.HeldOutMean(gains);
        double variance = data.HeldOutMean([.. gains.Select(each => (each - gain) * (each - gain))]);
        return gain > Math.Sqrt(variance / Math.Max(1, gains.Length - data.TrainingRowCount));
    }
}
