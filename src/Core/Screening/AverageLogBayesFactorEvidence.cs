using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// Merchant's (2022) average log Bayes factor, ALB: how much better each value is predicted by a kernel density of the other
/// rows of its class than by one of all other rows. It uses no bins, and suits few rows and changes of shape.
/// </summary>
/// <remarks>
/// As evidence it counts N·ALB / 2 for N rows. Leaving one row out uses each pair of rows twice, where a marginal likelihood,
/// which predicts each row from the earlier ones, uses it once. The half makes the two agree for small differences, and is
/// cautious for large ones. More than 512 different values are first joined into 512 runs of neighbours, which bounds the time.
/// </remarks>
public sealed record AverageLogBayesFactorEvidence : ColumnEvidence
{
    /// <summary>The kernel is held for every pair of values, so more than this are joined into runs.</summary>
    private const int MostValues = 512;

    /// <summary>A deal that equals the observed one but for this much rounding in each row must count.</summary>
    private const double RoundingOfRow = 1e-12;

    /// <summary>The width of the kernel in the column's units. Null, the default, chooses it from the spread and the number of rows.</summary>
    public double? Bandwidth { get; init; }

    /// <summary>
    /// ALB itself, over the rows that are not NaN: an estimate of the mutual information of value and class, in nats. It is
    /// usually below 0 when the classes are the same. A class's only row adds nothing.
    /// </summary>
    /// <param name="values">One value for each row.</param>
    /// <param name="classes">Each row's class.</param>
    public double Average(ReadOnlySpan<double> values, ReadOnlySpan<int> classes)
    {
        Validate();
        var column = ClassColumn.Of(values, classes);
        return column.Varies ? 2 * OfNumbers(column, 0) / column.Present.Sum() : 0;
    }

    /// <summary>The chance of an <see cref="Average"/> at least this high if the classes were dealt to the rows at random.</summary>
    /// <param name="values">One value for each row.</param>
    /// <param name="classes">Each row's class.</param>
    /// <param name="numberOfPermutations">How many random deals to try. The result is at least 1 / (1 + this).</param>
    /// <param name="seed">Seeds the deals.</param>
    public double PValue(ReadOnlySpan<double> values, ReadOnlySpan<int> classes, int numberOfPermutations = 999, int seed = 0)
    {
        Validate();
        Check.AtLeast(numberOfPermutations, 1, nameof(numberOfPermutations));
        var column = ClassColumn.Of(values, classes);
        if (!column.Varies)
            return 1;

        var (counts, kernel) = Prepare(column);

        double least = SumOfLogs(kernel, counts.ByClass) - (RoundingOfRow * counts.Total);
        int[] deal = [.. counts.ByClass.SelectMany((own, group) => Enumerable.Repeat(group, (int)own.Sum()))];
        var rng = new Rng(seed);
        int asHigh = 0;
        for (int permutation = 0; permutation < numberOfPermutations; permutation++)
        {
            rng.Shuffle<int>(deal);
            double[][] dealt = Array.ConvertAll(counts.ByClass, own => new double[own.Length]);
            for (int i = 0, row = 0; i < counts.Pooled.Length; i++)
            {
                for (int end = row + (int)counts.Pooled[i]; row < end; row++)
                    dealt[deal[row]][i]++;
            }

            asHigh += SumOfLogs(kernel, dealt) >= least ? 1 : 0;
        }

        return (asHigh + 1.0) / (numberOfPermutations + 1.0);
    }

    internal override void Validate() =>
        Check.That(Bandwidth is null or (> 0 and < double.PositiveInfinity), Bandwidth, nameof(Bandwidth), "a finite value above 0, or null to have it chosen");

    internal override double OfNumbers(ClassColumn column, long seed)
    {
        var (counts, kernel) = Prepare(column);
        return SumOfLogs(kernel, counts.ByClass) / 2;
    }

    /// <summary>N·ALB (Merchant 2022, equation 4.3). A row is left out as a weight of 1, or as all that its class has at its value if that is less.</summary>
    private static double SumOfLogs(double[][] kernel, double[][] byClass)
    {
        double[][] near = Array.ConvertAll(byClass, counts => FromOtherValues(kernel, counts));
        double[] totals = Array.ConvertAll(byClass, counts => counts.Sum());
        double total = totals.Sum();
        double sum = 0;
        for (int i = 0; i < kernel.Length; i++)
        {
            double allNear = 0;
            double allHere = 0;
            for (int group = 0; group < byClass.Length; group++)
            {
                allNear += near[group][i];
                allHere += byClass[group][i];
            }

            for (int group = 0; group < byClass.Length; group++)
            {
                double here = byClass[group][i];
                double row = Math.Min(here, 1);
                double own = near[group][i] + ((here - row) * HallKernel.Peak);
                if (here > 0 && own > 0 && totals[group] > row)
                    sum += here * Math.Log(own / (allNear + ((allHere - row) * HallKernel.Peak)) * (total - row) / (totals[group] - row));
            }
        }

        return sum;
    }

    // A value's own term is kept apart, since taking it away afterwards would cancel all that an outlier has.
    private static double[] FromOtherValues(double[][] kernel, double[] counts)
    {
        double[] sums = new double[counts.Length];
        for (int i = 1; i < counts.Length; i++)
        {
            sums[i] = TensorPrimitives.Dot<double>(kernel[i], counts.AsSpan(0, i));
            if (counts[i] > 0)
                TensorPrimitives.MultiplyAdd<double>(kernel[i], counts[i], sums.AsSpan(0, i), sums.AsSpan(0, i));
        }

        return sums;
    }

    /// <summary>The grouped column, and the kernel between each value and those below it.</summary>
    private (ValueCounts Counts, double[][] Kernel) Prepare(ClassColumn column)
    {
        var counts = ValueCounts.Of(column);
        double bandwidth = Bandwidth ?? HallKernel.Bandwidth(counts);
        counts = counts.Coarsened(MostValues);
        double[][] kernel = new double[counts.Values.Length][];
        for (int i = 0; i < kernel.Length; i++)
        {
            kernel[i] = new double[i];
            HallKernel.Density(counts.Values[i], counts.Values.AsSpan(0, i), bandwidth, kernel[i]);
        }

        return (counts, kernel);
    }
}
