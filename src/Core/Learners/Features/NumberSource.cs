namespace MLNet.TreeFlow;

/// <summary>A number: its standardised value, and whether it is missing.</summary>
/// <param name="slot">The slot.</param>
/// <param name="encodings">The features.</param>
/// <param name="knowsMissing">Whether enough training rows were missing to learn what that means.</param>
/// <param name="hasOverrun">Whether it is a time, whose first feature is followed by its <see cref="FeatureRole.Overrun"/>.</param>
internal sealed class NumberSource(int slot, EncodedFeature[] encodings, bool knowsMissing, bool hasOverrun) : FeatureSource(slot)
{
    /// <summary>Fewer gaps than this, and than this share of the rows, cannot show how much a gap costs.</summary>
    private const int FewestGaps = 5;
    private const double LeastGapShare = 0.05;

    public override int Width => encodings.Length + (hasOverrun ? 1 : 0);

    /// <summary>Whether training had an infinity. If not, one is as good as missing.</summary>
    public bool KnowsInfinity { get; private init; }

    public bool HasOverrun => hasOverrun;

    public bool HasMissingFlag => double.IsNaN(encodings[^1].Center);

    public FeatureRole[] Roles =>
    [
        encodings[0].Scale > 0 ? FeatureRole.Number : FeatureRole.Plain,
        .. hasOverrun ? [FeatureRole.Overrun] : (FeatureRole[])[],
        .. encodings.Skip(1).Select(_ => FeatureRole.Plain),
    ];

    /// <summary>Null if the values are all the same.</summary>
    public static NumberSource? Of(int slot, SparseColumn column, bool isTime)
    {
        int missing = column.MissingCount;
        if (missing == column.RowCount)
            return null;
        EncodedFeature? standard = column.Standardise();
        List<EncodedFeature> encodings = standard is null ? [] : [standard.Value];
        if (missing > 0)
            encodings.Add(EncodedFeature.Indicator(double.NaN));
        bool knowsMissing = missing >= FewestGaps || missing >= LeastGapShare * column.RowCount || standard is null;
        return encodings.Count == 0 ? null : new(slot, [.. encodings], knowsMissing, isTime && standard is not null) { KnowsInfinity = column.HasInfinity };
    }

    public static NumberSource ReadFields(ModelReader reader, int slot)
    {
        EncodedFeature[] encodings = reader.ReadList(() => EncodedFeature.Read(reader));
        ModelReader.Require(encodings.Length > 0, "a number has no features");
        return new(slot, encodings, reader.ReadBoolean(), reader.ReadBoolean()) { KnowsInfinity = reader.ReadBoolean() };
    }

    public override bool Knows(double value) => double.IsFinite(value) || (double.IsNaN(value) ? knowsMissing : KnowsInfinity);

    public override double PositionOf(double value) => Math.Clamp(value, double.MinValue, double.MaxValue);

    public override void EncodePosition(double position, Span<float> features)
    {
        features[0] = encodings[0].Encode(position);
        if (hasOverrun)
            features[1] = 0;
        for (int k = 1; k < encodings.Length; k++)
            features[Width - encodings.Length + k] = encodings[k].Encode(position);
    }

    /// <summary>A length of time as a feature.</summary>
    public float EncodeOverrun(double seconds) => seconds > 0 ? EncodedFeature.Compress(seconds / encodings[0].Scale) : 0;

    protected override void WriteFields(ModelWriter writer)
    {
        writer.WriteList(encodings, encoding => encoding.Write(writer));
        writer.Write(knowsMissing);
        writer.Write(hasOverrun);
        writer.Write(KnowsInfinity);
    }
}
