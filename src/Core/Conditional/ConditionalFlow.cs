namespace MLNet.TreeFlow;

/// <summary>A distribution on the whole space that depends on features: a margin for each axis, then conditional trees.</summary>
internal sealed record ConditionalFlow(Margin[] Margins, ConditionalTree[] Trees)
{
    /// <summary>Moves a point into the unit cube, and returns its log-density. In one dimension the result is its CDF.</summary>
    public double Forward(ReadOnlySpan<float> features, Span<double> point)
    {
        double logDensity = 0;
        for (int axis = 0; axis < point.Length; axis++)
        {
            point[axis] = Margins[axis].ToUnit(point[axis], out double logSlope);
            logDensity += logSlope;
        }

        foreach (ConditionalTree tree in Trees)
            logDensity += Math.Log(tree.Move(features, point));
        return logDensity;
    }

    public void Inverse(ReadOnlySpan<float> features, Span<double> point)
    {
        for (int t = Trees.Length - 1; t >= 0; t--)
            Trees[t].Move(features, point, inverse: true);
        for (int axis = 0; axis < point.Length; axis++)
            point[axis] = Margins[axis].FromUnit(point[axis]);
    }

    /// <summary>Turns ascending probabilities into the quantiles of a one-dimensional flow.</summary>
    public void Quantiles(ReadOnlySpan<float> features, Span<double> points)
    {
        for (int t = Trees.Length - 1; t >= 0; t--)
            Trees[t].InvertSorted(features, points);
        foreach (ref double point in points)
            point = Margins[0].FromUnit(point);
    }

    public void Write(ModelWriter writer)
    {
        foreach (Margin margin in Margins)
            margin.Write(writer);
        writer.WriteList(Trees, tree => tree.Write(writer));
    }

    public static ConditionalFlow Read(ModelReader reader, int axes, int width) =>
        new([.. Enumerable.Range(0, axes).Select(_ => Margin.Read(reader))], reader.ReadList(() => ConditionalTree.Read(reader, axes, width)));
}
