using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>A column's different values in increasing order, with each class's weight at each. The order of the rows leaves no trace.</summary>
internal sealed class ValueCounts
{
    // Squares and sums of values within this size do not overflow.
    private const double Largest = 1e140;

    /// <summary>The quartiles, and how many standard deviations lie between those of a normal law.</summary>
    private const double LowerQuartile = 0.25;
    private const double UpperQuartile = 0.75;
    private const double NormalInterquartileRange = 1.35;

    private ValueCounts(double[] values, double[][] byClass)
    {
        Values = values;
        ByClass = byClass;
        Pooled = new double[values.Length];
        foreach (double[] counts in byClass)
            TensorPrimitives.Add(Pooled, counts, Pooled);
        Total = Pooled.Sum();
    }

    /// <summary>The values, all finite: an infinite one stands as far beyond the others as they are wide.</summary>
    public double[] Values { get; }

    /// <summary>For each class that has any weight, its weight at each value.</summary>
    public double[][] ByClass { get; }

    public double[] Pooled { get; }

    public double Total { get; }

    /// <summary>Groups a column that has at least one value.</summary>
    public static ValueCounts Of(ClassColumn column)
    {
        int count = column.Ties().Count();
        double[] values = new double[count];
        double[][] byClass = [.. column.Present.Select(_ => new double[count])];
        foreach (var (at, tie) in column.Ties().Index())
        {
            values[at] = column.Values[tie.Start];
            for (int i = tie.Start.Value; i < tie.End.Value; i++)
                byClass[column.Classes[i]][at] += column.Weights[i];
        }

        if (values[0] < -Largest || values[^1] > Largest)
            DrawIn(values);
        return new(values, [.. byClass.Where((_, group) => column.Present[group] > 0)]);
    }

    /// <summary>
    /// If there are more values than <paramref name="most"/>, joins neighbours into that many runs of equal weight, each at
    /// its middle value. The classes play no part in the joining, so it cannot invent a difference.
    /// </summary>
    public ValueCounts Coarsened(int most)
    {
        if (Values.Length <= most)
            return this;

        // A heavy tie counts as one run, so that shared zeros do not use up the runs of the other values.
        double cap = Total / most;
        double[] capped = Array.ConvertAll(Pooled, weight => Math.Min(weight, cap));
        double step = capped.Sum() / most;
        Range[] runs = EqualCells.ByMiddleRank(capped, rank => (int)(rank / step));
        return new(
            [.. runs.Select(run => Values[(run.Start.Value + run.End.Value) / 2])],
            [.. ByClass.Select(counts => Array.ConvertAll(runs, run => TensorPrimitives.Sum<double>(counts.AsSpan(run))))]);
    }

    /// <summary>The pooled quantile, interpolated between neighbouring rows.</summary>
    public double Quantile(double probability)
    {
        double rank = probability * Math.Max(Total - 1, 0);
        double low = AtRank(Math.Floor(rank));
        return low + ((rank - Math.Floor(rank)) * (AtRank(Math.Floor(rank) + 1) - low));
    }

    /// <summary>The interquartile range over 1.35, or the standard deviation where ties make that 0. It is above 0.</summary>
    public double Spread()
    {
        double spread = (Quantile(UpperQuartile) - Quantile(LowerQuartile)) / NormalInterquartileRange;
        if (spread > 0)
            return Math.Max(spread, 1 / Largest);
        double mean = TensorPrimitives.Dot<double>(Values, Pooled) / Total;
        double squares = 0;
        for (int i = 0; i < Values.Length; i++)
            squares += Pooled[i] * (Values[i] - mean) * (Values[i] - mean);
        return squares > 0 ? Math.Sqrt(squares / Math.Max(Total - 1, 1)) : 1;
    }

    private static void DrawIn(double[] values)
    {
        double[] ordinary = [.. values.Where(value => Math.Abs(value) <= Largest).DefaultIfEmpty(0)];
        double width = ordinary.Length > 1 ? ordinary[^1] - ordinary[0] : Math.Max(Math.Abs(ordinary[0]), 1);
        int below = values.Count(value => value < -Largest);
        int above = values.Count(value => value > Largest);
        for (int i = 0; i < below; i++)
            values[i] = ordinary[0] - ((below - i) * width);
        for (int i = 1; i <= above; i++)
            values[^i] = ordinary[^1] + ((above + 1 - i) * width);
    }

    private double AtRank(double rank)
    {
        int i = 0;
        for (double upTo = Pooled[0]; upTo <= rank && i + 1 < Values.Length; upTo += Pooled[i])
            i++;
        return Values[i];
    }
}
