namespace MLNet.TreeFlow;

/// <summary>
/// For some curves at each point: how many have it, the sums of their errors' squares and fourth powers in standard units,
/// and the sum of those errors' variances.
/// </summary>
internal sealed record PointSquares(double[] Counts, double[] Squares, double[] Fourths, double[] Variances)
{
    public static PointSquares Sum(IReadOnlyList<PointSquares> parts)
    {
        double[] Total(Func<PointSquares, double[]> of) => [.. of(parts[0]).Select((_, j) => parts.Sum(part => of(part)[j]))];
        return new(Total(part => part.Counts), Total(part => part.Squares), Total(part => part.Fourths), Total(part => part.Variances));
    }
}
