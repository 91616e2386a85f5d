namespace MLNet.TreeFlow;

/// <summary>
/// A covariate-dependent tree-CDF (Wang, Awaya and Ma 2024, §2.1): a cut of the label's unit cube, with a classifier that
/// gives the left side's probability from the features, and a subtree on each side. Null is a leaf.
/// </summary>
/// <param name="Axis">The axis that is cut.</param>
/// <param name="LeftVolume">μ: the left side's share of the box.</param>
/// <param name="Rate">c: how far the probability moves from μ toward the classifier's.</param>
/// <param name="Classifier">The log-odds of the left side.</param>
/// <param name="Left">The subtree of the left side.</param>
/// <param name="Right">The subtree of the right side.</param>
internal sealed record ConditionalTree(int Axis, double LeftVolume, double Rate, Predictor Classifier, ConditionalTree? Left, ConditionalTree? Right)
{
    /// <summary>Below 1, so that no side's probability is ever 0.</summary>
    public const double LargestRate = 0.999;

    /// <summary>No saved cut is nearer to an end of its box, which keeps every slope finite.</summary>
    private const double LeastVolume = 0.001;
    private const double MostVolume = 0.999;

    public double LeftMass(ReadOnlySpan<float> features) => ((1 - Rate) * LeftVolume) + (Rate * Logistic.Probability(Classifier.Predict(features)));

    /// <summary>Moves a point, given relative to this node's box, and returns the slope. The inverse exchanges volumes and probabilities.</summary>
    public double Move(ReadOnlySpan<float> features, Span<double> point, bool inverse = false)
    {
        double mass = LeftMass(features);
        double from = inverse ? mass : LeftVolume;
        double to = inverse ? LeftVolume : mass;
        bool left = point[Axis] <= from;
        (double fromStart, double toStart) = left ? (0, 0) : (from, to);
        (double fromWidth, double toWidth) = left ? (from, to) : (1 - from, 1 - to);
        point[Axis] = (point[Axis] - fromStart) / fromWidth;
        double below = (left ? Left : Right)?.Move(features, point, inverse) ?? 1;
        point[Axis] = toStart + (toWidth * point[Axis]);
        return below * toWidth / fromWidth;
    }

    /// <summary>Inverts many ascending points of a one-dimensional tree, asking each node's classifier at most once.</summary>
    public void InvertSorted(ReadOnlySpan<float> features, Span<double> points)
    {
        double mass = LeftMass(features);
        int split = 0;
        while (split < points.Length && points[split] <= mass)
            split++;
        InvertSide(Left, features, points[..split], 0, mass, 0, LeftVolume);
        InvertSide(Right, features, points[split..], mass, 1 - mass, LeftVolume, 1 - LeftVolume);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Axis);
        writer.Write(LeftVolume);
        writer.Write(Rate);
        Classifier.Write(writer);
        writer.WriteOptional(Left, tree => tree.Write(writer));
        writer.WriteOptional(Right, tree => tree.Write(writer));
    }

    public static ConditionalTree Read(ModelReader reader, int axes, int width, int depth = 1)
    {
        ModelReader.Require(depth <= SplitClassifier.MostDepth, "a tree is too deep");
        ConditionalTree? Subtree() => reader.ReadOptional(() => Read(reader, axes, width, depth + 1));
        int axis = reader.ReadInt32(0, axes - 1);
        double leftVolume = reader.ReadDouble(LeastVolume, MostVolume);
        double rate = reader.ReadDouble(0, LargestRate);
        return new(axis, leftVolume, rate, Predictor.Read(reader, width), Left: Subtree(), Right: Subtree());
    }

    private static void InvertSide(
        ConditionalTree? below, ReadOnlySpan<float> features, Span<double> points, double fromStart, double fromWidth, double toStart, double toWidth)
    {
        double scale = 1 / fromWidth;
        foreach (ref double point in points)
            point = (point - fromStart) * scale;
        if (!points.IsEmpty)
            below?.InvertSorted(features, points);
        foreach (ref double point in points)
            point = toStart + (toWidth * point);
    }
}
