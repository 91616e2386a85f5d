using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>How much a column differs between classes, whatever the number of rows.</summary>
internal static class EffectSize
{
    /// <summary>
    /// The largest difference, between one class and the rest, in the share of rows that fall in some range of values or
    /// set of categories, or that are missing. It runs from 0 to 1.
    /// </summary>
    public static double Of(ClassColumn column)
    {
        double total = column.Present.Sum() + column.Missing.Sum();
        double largest = 0;
        for (int group = 0; group < (column.ClassCount == 2 ? 1 : column.ClassCount); group++)
        {
            double own = column.Present[group] + column.Missing[group];
            double rest = total - own;
            if (own > 0 && rest > 0)
                largest = Math.Max(largest, Of(column, group, 1 / own, 1 / rest));
        }

        return Math.Min(largest, 1);
    }

    // For numbers this is Kuiper's statistic, and for categories the total variation distance.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Of(ClassColumn column, int group, double perOwn, double perRest)
    {
        ReadOnlySpan<double> values = column.Values;
        ReadOnlySpan<double> weights = column.Weights;
        ReadOnlySpan<double> signs = [-perRest, perOwn];
        ReadOnlySpan<int> classes = column.Classes;
        double gap = 0;
        double previous = 0;
        double highest = 0;
        double lowest = 0;
        double variation = 0;
        for (int i = 0; i < values.Length; i++)
        {
            gap += weights[i] * signs[classes[i] == group ? 1 : 0];
            if (i + 1 < values.Length && values[i + 1] == values[i])
                continue;
            highest = double.MaxNative(highest, gap);
            lowest = double.MinNative(lowest, gap);
            variation += Math.Abs(gap - previous);
            previous = gap;
        }

        return column.IsCategorical ? (variation + Math.Abs(gap)) / 2 : highest - lowest;
    }
}
