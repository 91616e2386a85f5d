using System.Buffers;

namespace MLNet.TreeFlow;

/// <summary>A label's location and log scale as functions of the features: the mean of one model for each fold of the training rows.</summary>
/// <param name="width">The number of features.</param>
/// <param name="locations">Each fold's location.</param>
/// <param name="logScales">Each fold's log scale, which also reads that fold's <see cref="Hints"/>; empty when there is no scale.</param>
/// <param name="locationRange">The bounds of the location.</param>
/// <param name="logScaleRange">The bounds of the log scale.</param>
internal sealed class LocationScale(int width, Blend[] locations, Blend[] logScales, LocationScale.Interval locationRange, LocationScale.Interval logScaleRange)
{
    public const double LargestLocation = 1e9;
    public const double LargestLogScale = 25;
    private const int HintCount = 2;

    /// <summary>The log of the learners' disagreement is shifted and scaled by these, to be of about unit size like any other feature.</summary>
    private const double LogDisagreementCenter = -3;
    private const double LogDisagreementScale = 2;

    /// <summary>Null if there is no scale, and in format version 1, whose blends give the log scale itself.</summary>
    public ScaleCalibration? Calibration { get; init; }

    /// <summary>The features that a location adds for the scale.</summary>
    public static (float Level, float Doubt) Hints(double location, double logDisagreement) =>
        (EncodedFeature.Compress(location), EncodedFeature.Compress((logDisagreement - LogDisagreementCenter) / LogDisagreementScale));

    public static LocationScale Read(ModelReader reader, int width)
    {
        Blend[] locations = reader.ReadList(() => Blend.Read(reader, width));
        Blend[] logScales = reader.ReadList(() => Blend.Read(reader, width + HintCount));
        ModelReader.Require(locations.Length > 0 && (logScales.Length == 0 || logScales.Length == locations.Length), "the locations and scales do not pair up");
        return new(width, locations, logScales, Interval.Read(reader, LargestLocation), Interval.Read(reader, LargestLogScale))
        {
            Calibration = reader.Version == 1 ? null : reader.ReadOptional(() => ScaleCalibration.Read(reader)),
        };
    }

    /// <summary>The means over the folds, and the variance of the folds' locations.</summary>
    public (double Location, double LogScale, double FoldVariance) Predict(ReadOnlySpan<float> features)
    {
        float[] hinted = ArrayPool<float>.Shared.Rent(width + HintCount);
        features[..width].CopyTo(hinted);
        double locationSum = 0;
        double squareSum = 0;
        double logScaleSum = 0;
        for (int fold = 0; fold < locations.Length; fold++)
        {
            var (location, logDisagreement) = locations[fold].Predict(features);
            location = locationRange.Clamp(location);
            locationSum += location;
            squareSum += location * location;
            if (logScales.Length == 0)
                continue;
            (hinted[width], hinted[width + 1]) = Hints(location, logDisagreement);
            double logSize = logScales[fold].Predict(hinted).Value;
            logScaleSum += logScaleRange.Clamp(Calibration?.Apply(logSize) ?? logSize);
        }

        ArrayPool<float>.Shared.Return(hinted);
        double mean = locationSum / locations.Length;
        return (mean, logScaleSum / locations.Length, Math.Max(0, (squareSum / locations.Length) - (mean * mean)));
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(locations, blend => blend.Write(writer));
        writer.WriteList(logScales, blend => blend.Write(writer));
        locationRange.Write(writer);
        logScaleRange.Write(writer);
        writer.WriteOptional(Calibration, curve => curve.Write(writer));
    }

    /// <summary>The bounds that a prediction is kept within.</summary>
    internal readonly record struct Interval(double Low, double High)
    {
        public static Interval Read(ModelReader reader, double largest)
        {
            double low = reader.ReadDouble(-largest, largest);
            return new(low, reader.ReadDouble(low, largest));
        }

        public double Clamp(double value) => Math.Clamp(value, Low, High);

        public void Write(ModelWriter writer)
        {
            writer.Write(Low);
            writer.Write(High);
        }
    }
}
