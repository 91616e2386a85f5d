namespace MLNet.TreeFlow;

/// <summary>How unsure a prediction becomes as its numbers lie beyond those of training.</summary>
internal sealed class Remoteness(Remoteness.Range[] ranges)
{
    /// <summary>For each unit of distance, the doubt grows by this share of the feature's effect, and by this share of the row's own spread.</summary>
    private const double EffectShare = 0.15;
    private const double SpreadShare = 0.25;

    /// <summary>A line that is carried on may be off in its slope by about this share, however far it goes.</summary>
    private const double SlopeError = 0.03;

    /// <summary>Later dates are what every model is served, so one on which the label did not depend adds far less.</summary>
    private const double SpreadShareOfTime = 0.03;

    private const double LargestDistance = 1e4;
    private const int MostRows = 20_000;
    private const int MostCodes = 16;
    private const int EffectBins = 12;

    public static Remoteness Fit(FeatureMatrix features, float[] label, TrainingContext context)
    {
        int[] numbers = [.. Enumerable.Range(0, features.Width).Where(j => features.Roles[j] == FeatureRole.Number)];
        float[] tame = LocationScaleFitter.Tame(label[..Math.Min(label.Length, MostRows)]);
        return new(context.Map(numbers.Length, k =>
        {
            int feature = numbers[k];
            double[] values = features.Column(feature, features.RowCount);
            float limit = EncodedFeature.Compress(FarCodes.Limit([.. values.Select(value => EncodedFeature.Expand((float)value))]));
            double[] real = Array.FindAll(values, value => Math.Abs(value) < limit);
            float[] codes = [.. values.Where(value => Math.Abs(value) >= limit).Select(value => (float)value).Distinct().Take(MostCodes)];
            return new Range(feature, (float)real.Min(), (float)real.Max(), Effect(values[..tame.Length], tame), features.HasOverrun(feature), codes);
        }));
    }

    public static Remoteness Read(ModelReader reader, int width) => new(reader.ReadList(() =>
    {
        var range = new Range(
            Feature: reader.ReadInt32(0, width - 1),
            Low: reader.ReadSingle(),
            High: reader.ReadSingle(),
            Effect: reader.ReadSingle(0, 1e9f),
            HasOverrun: reader.ReadBoolean(),
            Codes: reader.ReadSingles());
        ModelReader.Require(!range.HasOverrun || range.Feature + 1 < width, "a time has no feature for its distance");
        return range;
    }));

    /// <summary>The variance that a row's distance adds: some in the label's standard units, and some as a multiple of the row's own.</summary>
    public (double Absolute, double Relative) Of(ReadOnlySpan<float> features)
    {
        double absolute = 0;
        double relative = 0;
        foreach (Range range in ranges)
        {
            float value = features[range.Feature];
            double distance = range.HasOverrun ? EncodedFeature.Expand(features[range.Feature + 1]) : 0;
            if ((value < range.Low || value > range.High) && !range.Codes.AsSpan().Contains(value))
                distance += Math.Abs(EncodedFeature.Expand(value) - EncodedFeature.Expand(value < range.Low ? range.Low : range.High));
            if (distance == 0)
                continue;

            // As the distance at first, and then as its root, so that a wild value does not drown the prediction.
            double growth = 2 * (Math.Sqrt(1 + Math.Min(distance, LargestDistance)) - 1);
            absolute += Math.Pow(range.Effect * ((EffectShare * growth) + (SlopeError * Math.Min(distance, TailSlope.LargestOverrun))), 2);
            relative += Math.Pow((range.HasOverrun ? SpreadShareOfTime : SpreadShare) * growth, 2);
        }

        return (absolute, relative);
    }

    public void Write(ModelWriter writer) => writer.WriteList(ranges, range =>
    {
        writer.Write(range.Feature);
        writer.Write(range.Low);
        writer.Write(range.High);
        writer.Write(range.Effect);
        writer.Write(range.HasOverrun);
        writer.Write(range.Codes);
    });

    /// <summary>The standard deviation of the label's shrunken means along a feature.</summary>
    private static float Effect(double[] values, float[] label)
    {
        BinnedFeature binned = FeatureBins.OfNumbers(values, EffectBins).Apply(values);
        double[] means = new ShrunkenMeans(Array.ConvertAll(binned.Cells, cell => (int)cell), binned.Bins.Count, label, weights: null).Overall;
        return (float)Math.Sqrt(binned.Cells.Average(cell => means[cell] * means[cell]));
    }

    /// <summary>One feature's least and greatest value in training, how far it moves the label, and any far-off codes that it held.</summary>
    internal readonly record struct Range(int Feature, float Low, float High, float Effect, bool HasOverrun, float[] Codes);
}
