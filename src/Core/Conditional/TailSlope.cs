namespace MLNet.TreeFlow;

/// <summary>
/// Carries a straight relation on past one end of a feature, where trees are flat and other learners see compressed values.
/// The learners get the feature cut off at the edge, and what lies beyond it moves the label along the line.
/// </summary>
/// <param name="Feature">A feature whose role is <see cref="FeatureRole.Number"/>.</param>
/// <param name="Edge">Where the learners' part of it ends.</param>
/// <param name="IsUpper">Whether that is its upper end.</param>
/// <param name="Slope">The label's rise for each unit of the feature.</param>
/// <param name="HasOverrun">Whether the next feature is its <see cref="FeatureRole.Overrun"/>.</param>
internal sealed record TailSlope(int Feature, float Edge, bool IsUpper, double Slope, bool HasOverrun)
{
    /// <summary>A feature counts as no farther out than this, so that an infinite one gives a finite label.</summary>
    public const double LargestOverrun = 1e6;

    /// <summary>The size from which the feature held far-off codes in training. Those are left for the learners.</summary>
    public float Limit { get; init; }

    public static TailSlope Read(ModelReader reader, int width)
    {
        var slope = new TailSlope(
            Feature: reader.ReadInt32(0, width - 1),
            Edge: reader.ReadSingle(),
            IsUpper: reader.ReadBoolean(),
            Slope: reader.ReadDouble(-1e30, 1e30),
            HasOverrun: reader.ReadBoolean())
        {
            Limit = reader.ReadSingle(0),
        };
        ModelReader.Require(!slope.HasOverrun || slope.Feature + 1 < width, "a time has no feature for its distance");
        return slope;
    }

    /// <summary>Cuts a row's features off at their edges, and returns what that takes from the label.</summary>
    public static double CutOff(TailSlope[] slopes, Span<float> features)
    {
        double offset = 0;
        foreach (TailSlope tail in slopes)
        {
            ref float feature = ref features[tail.Feature];

            // A trend is taken out of the whole period, or trees would learn it tangled with the season.
            bool isTrend = tail.HasOverrun && Math.Abs(feature) < tail.Limit;
            double excess = isTrend ? EncodedFeature.Expand(features[tail.Feature + 1]) + Math.Clamp(feature, -EncodedFeature.LinearRange, tail.Edge) : 0;
            if ((tail.IsUpper ? feature > tail.Edge : feature < tail.Edge) && Math.Abs(feature) < tail.Limit)
            {
                excess += EncodedFeature.Expand(feature) - tail.Edge;
                feature = tail.Edge;
            }

            offset += tail.Slope * Math.Clamp(excess, -LargestOverrun, LargestOverrun);
        }

        return offset;
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Feature);
        writer.Write(Edge);
        writer.Write(IsUpper);
        writer.Write(Slope);
        writer.Write(HasOverrun);
        writer.Write(Limit);
    }
}
