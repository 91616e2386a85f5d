using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// The test by scale of Canale and Dunson (2016), section 5: whether the classes' ranks follow different multiscale Bernstein polynomials. It sees smooth
/// differences of place, spread and shape, and no narrow ones. The Bayes factor is found from the prior's normal approximation, with no sampling.
/// </summary>
public sealed record BernsteinEvidence : ColumnEvidence
{
    /// <summary>The depth that Canale and Dunson (2016) use for screening.</summary>
    private const int Scales = 4;

    /// <summary>Where one value has this share of the rows, the others are also weighed without it.</summary>
    private const double CrowdedShare = 0.25;

    private static readonly Lazy<BernsteinDirections[]> Directions =
        new(() => [.. Enumerable.Range(1, Scales).Select(scale => new BernsteinDirections(scale))]);

    /// <summary>
    /// The log Bayes factors for a difference down to each of the scales 1 to 4. The first sees a shift, the second also spread and skew, and the
    /// others finer shapes. <see cref="ColumnEvidence.LogBayesFactor(ReadOnlySpan{double}, ReadOnlySpan{int})"/> is their mean,
    /// unless many rows share one value. Missing values are left out.
    /// </summary>
    /// <inheritdoc cref="ColumnEvidence.LogBayesFactor(ReadOnlySpan{double}, ReadOnlySpan{int})" path="/param"/>
    [SuppressMessage("Performance", "CA1822", Justification = "It belongs with the instance's LogBayesFactor, and later settings would bear on it.")]
    public double[] LogBayesFactorByLevel(ReadOnlySpan<double> values, ReadOnlySpan<int> classes)
    {
        var column = ClassColumn.Of(values, classes);
        return column.Varies ? ByScale(column) : new double[Scales];
    }

    /// <summary>A value that many rows share, such as 0, squeezes the others into a few ranks. So they are also weighed by themselves.</summary>
    internal override double OfNumbers(ClassColumn column, long seed)
    {
        double ofAll = Softmax.LogMean(ByScale(column));
        Range commonest = column.Ties().MaxBy(tie => TensorPrimitives.Sum(column.Weights[tie]));
        if (TensorPrimitives.Sum(column.Weights[commonest]) < CrowdedShare * column.Present.Sum())
            return ofAll;
        return Softmax.LogMean([ofAll, Softmax.LogMean(ByScale(column, leftOut: commonest))]);
    }

    private static double[] ByScale(ClassColumn column, Range leftOut = default)
    {
        Range[] ties = [.. column.Ties().Where(tie => !tie.Equals(leftOut))];
        double[] rows = [.. column.Present];
        for (int i = leftOut.Start.Value; i < leftOut.End.Value; i++)
            rows[column.Classes[i]] -= column.Weights[i];
        double LogBayesFactorOf(double[] sums, double variance) => LogEvidence(sums, rows, variance) - LogEvidence(sums, rows, 0);
        return Array.ConvertAll(Directions.Value, directions => Sums(column, ties, rows.Sum(), directions).Zip(directions.Variances, LogBayesFactorOf).Sum());
    }

    /// <summary>For each direction, each class's sum of its function over their ranks.</summary>
    private static double[][] Sums(ClassColumn column, Range[] ties, double total, BernsteinDirections directions)
    {
        double[][] sums = [.. directions.Variances.Select(_ => new double[column.ClassCount])];
        var means = new double[sums.Length];
        double below = 0;
        foreach (Range tie in ties)
        {
            double weight = TensorPrimitives.Sum(column.Weights[tie]);
            directions.MeansBetween(below / total, (below + weight) / total, means);
            below += weight;
            for (int i = tie.Start.Value; i < tie.End.Value; i++)
            {
                for (int j = 0; j < means.Length; j++)
                    sums[j][column.Classes[i]] += column.Weights[i] * means[j];
            }
        }

        return sums;
    }

    /// <summary>In one direction, the evidence of the classes' means if the true ones have this variance about a common mean that is not known.</summary>
    private static double LogEvidence(double[] sums, double[] rows, double variance)
    {
        // What is left of a class that lay wholly in the tie that was taken out is rounding.
        const double LeastRows = 1e-9;
        double precisions = 0;
        double pulls = 0;
        double rest = 0;
        foreach (var (sum, count) in sums.Zip(rows).Where(each => each.Second > LeastRows))
        {
            double precision = 1 / (variance + (1 / count));
            precisions += precision;
            pulls += precision * sum / count;
            rest += Math.Log(precision) - (precision * sum * sum / (count * count));
        }

        return (rest + (pulls * pulls / precisions) - Math.Log(precisions)) / 2;
    }
}
