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
    public const double Farthest = 1e6;

    public static TailSlope Read(ModelReader reader, int width)
    {
        var slope = new TailSlope(reader.ReadInt32(0, width - 1), reader.ReadSingle(), reader.ReadBoolean(), reader.ReadDouble(-1e30, 1e30), reader.ReadBoolean());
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
            double excess = tail.HasOverrun ? EncodedFeature.Expand(features[tail.Feature + 1]) : 0;
            if (tail.IsUpper ? feature > tail.Edge : feature < tail.Edge)
            {
                excess += EncodedFeature.Expand(feature) - tail.Edge;
                feature = tail.Edge;
            }

            offset += tail.Slope * Math.Clamp(excess, -Farthest, Farthest);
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
    }
}
