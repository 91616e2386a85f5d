using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Narrows the limits of a column's drawn values to what its training values show.</summary>
internal static class DrawLimits
{
    /// <summary>An edge is judged by the outermost rows: at least so many, or this share of all.</summary>
    private const int FewestEdgeRows = 10;
    private const double EdgeShare = 0.01;

    /// <summary>At a hard edge the outermost rows lie at most this many times as far apart as rows spread evenly would.</summary>
    private const double LargestThinning = 4;

    /// <summary>And within this share of the range, which is less than a bell's outermost rows take in a small table.</summary>
    private const double WidestEdge = 0.15;

    /// <summary>A column of the chain stays within its range. One of the flow may pass an end at which its values thin out, but not a hard edge.</summary>
    public static DrawBounds Of(DrawBounds bounds, RuleColumn column, double[] values, bool isChained)
    {
        if (bounds.IsChosen || column.IsCategory || column.IsDate)
            return bounds;

        double[] finite = TensorPrimitives.IsFiniteAll<double>(values) ? values : Array.FindAll(values, double.IsFinite);
        int outer = Math.Max(FewestEdgeRows, (int)(EdgeShare * finite.Length));
        if (finite.Length < 2 * outer)
            return bounds;

        double least = TensorPrimitives.Min<double>(finite);
        double most = TensorPrimitives.Max<double>(finite);
        double width = Math.Min(LargestThinning * outer / finite.Length, WidestEdge) * (most - least);
        return bounds with
        {
            Minimum = isChained || finite.Count(value => value <= least + width) >= outer ? bounds.Ruler.Round(least) : bounds.Minimum,
            Maximum = isChained || finite.Count(value => value >= most - width) >= outer ? bounds.Ruler.Round(most) : bounds.Maximum,
        };
    }
}
