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

    /// <summary>Fits the rows in a label's body, and returns their log-densities apart from the cut-off.</summary>
    public static (BodyModel Model, double[] LogDensities) Fit(
        ConditionalData data, double low, double high, ConditionalSettings settings, ITreeLearner? trees, Rng rng, TrainingContext context)
    {
        if (settings.IsPaper || !settings.Options.UseLocationAndScale)
        {
            var (plain, logDensities) = ConditionalBooster.Fit(data, settings, rng, context);
            return (new(null, false, plain, low, high), logDensities);
        }

        float[] labels = data.Labels[0];
        var (start, locations, logScales) = LocationScaleFitter.Fit(data.Features, labels, data.Weights, withScale: true, trees, rng.Fork(-1), context);
        data = data with
        {
            Features = data.Features.Append([Array.ConvertAll(locations, ScalarModel.AsFeature), logScales]),
            LearnedFeatureCount = data.LearnedFeatureCount + LearnedFeatures,
        };
        float[] standardized = [.. labels.Select((label, row) => ColumnEncoder.Narrow((label - locations[row]) * Math.Exp(-logScales[row])))];

        // Subtracting a location blurs modes that stay put as the features change, so unless it explains nearly everything, both ways are tried.
        bool locationDominates = labels.Zip(locations, (label, location) => Math.Min(Math.Abs(label - location), 1)).Average() < 0.25 * labels.Average(label => Math.Min(Math.Abs(label), 1));
        var fits = context.Map(locationDominates ? 1 : 2, way =>
        {
            var (flow, logDensities) = ConditionalBooster.Fit(way == 0 ? data with { Labels = [standardized] } : data, settings, rng.Fork(way), locationDominates ? context : context.Serial());
            return (Model: new BodyModel(start, way == 0, flow, low, high), LogDensities: way == 0 ? [.. logDensities.Zip(logScales, (density, scale) => density - scale)] : logDensities);
        });
        return fits.Length == 2 && IsClearlyBetter(data, fits[1].LogDensities, fits[0].LogDensities) ? fits[1] : fits[0];
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteOptional(Start, start => start.Write(writer));
        writer.Write(Standardizes);
        Flow.Write(writer);
        writer.Write(Low);
        writer.Write(High);
    }

    public static BodyModel Read(ModelReader reader, int width)
    {
        var model = new BodyModel(
            reader.ReadOptional(() => LocationScale.Read(reader, width)),
            reader.ReadBoolean(),
            ConditionalFlow.Read(reader, 1, width + LearnedFeatures),
            reader.ReadDouble(double.NegativeInfinity),
            reader.ReadDouble(double.MinValue, double.PositiveInfinity));
        ModelReader.Require(model.Low <= model.High, "a label's limits are in the wrong order");
        return model;
    }

    // By a standard error: the standardised flow has the better mean, so it wins a close call.
    private static bool IsClearlyBetter(ConditionalData data, double[] rival, double[] usual)
    {
        double[] gains = [.. rival.Zip(usual, (a, b) => a - b)];
        double gain = data.HeldOutMean(gains), variance = data.HeldOutMean([.. gains.Select(each => (each - gain) * (each - gain))]);
        return gain > Math.Sqrt(variance / Math.Max(1, gains.Length - data.TrainingRowCount));
    }
}
