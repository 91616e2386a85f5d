using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>
/// The subjective Pólya-tree Bayes factor of Holmes et al. (2015, section 3), which cuts at the quantiles of a parametric
/// family. It is exact, and weighs "all classes differ" against "all are the same". It loses power where the column
/// is far from that distribution.
/// </summary>
/// <remarks>
/// Tied rows never part, and each further cut would count them as evidence of sameness. So a tie that holds most of a node is
/// compared once with the rest of that node and then set aside, and a node with one value is not cut.
/// </remarks>
public sealed record SubjectivePolyaTreeEvidence : SinglePolyaTreeEvidence
{
    /// <summary>The quantiles at which the family is matched to the column. Outliers do not move them.</summary>
    private const double LowerQuartile = 0.25;
    private const double Median = 0.5;
    private const double UpperQuartile = 0.75;

    /// <summary>The shape that the column is expected to have. The default is normal.</summary>
    public ParametricFamily Family { get; init; }

    /// <summary>The middle of that distribution. Null, the default, is the median of the column's different values.</summary>
    public double? Location { get; init; }

    /// <summary>Its scale: for the normal, the standard deviation. Null, the default, matches the quartiles of the column's different values.</summary>
    public double? Scale { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Check.Defined(Family, nameof(Family));
        Check.That(double.IsFinite(Location ?? 0), Location, nameof(Location), "a finite value, or null to have it chosen");
        Check.That(Scale is null or (> 0 and < double.PositiveInfinity), Scale, nameof(Scale), "a finite value above 0, or null to have it chosen");
    }

    private protected override double[] ByLevel(ValueCounts counts, int depth)
    {
        double[] positions = Positions(counts.Values);
        double[] pooled = [.. counts.Pooled];
        double[][] byClass = Array.ConvertAll(counts.ByClass, own => own.ToArray());
        List<ClassSplit> splits = [];
        void Divide(int start, int end, double low, int level)
        {
            while (level <= depth && pooled.AsSpan(start..end).IndexOfAnyExcept(0) < pooled.AsSpan(start..end).LastIndexOfAnyExcept(0))
            {
                int tie = start + TensorPrimitives.IndexOfMax<double>(pooled.AsSpan(start..end));
                bool outweighsPrior = pooled[tie] > Math.Max(2, level * level);
                if (outweighsPrior && 2 * pooled[tie] > TensorPrimitives.Sum<double>(pooled.AsSpan(start..end)))
                {
                    splits.Add(ClassSplit.TakeTie(byClass, start, tie, end, level));
                    pooled[tie] = 0;
                    continue;
                }

                double middle = low + Math.ScaleB(1, -level);
                int cut = start;
                while (cut < end && positions[cut] <= middle)
                    cut++;
                var split = ClassSplit.At(byClass, start, cut, end, level);

                // One class alone adds the same to both hypotheses, unless each chooses its own strength.
                if (Concentration is not null && !split.IsShared)
                    return;
                splits.Add(split);
                level++;
                Divide(start, cut, low, level);
                start = cut;
                low = middle;
            }
        }

        Divide(0, positions.Length, 0, 1);
        double[] levels = BestByLevel(splits, depth, (split, a) => split.LogApart(a));
        TensorPrimitives.Subtract(levels, BestByLevel(splits, depth, (split, a) => split.LogTogether(a)), levels);
        return levels;
    }

    // Each different value counts once, so that shared zeros do not push all the others into a tail.
    private double[] Positions(double[] values)
    {
        double Quantile(double probability) => SortedArrayStatistics.QuantileCustom(values, probability, QuantileDefinition.R7);
        double standardRange = Family.InterquartileRange();
        double location = Location ?? Quantile(Median);
        double scale = Scale ?? Math.Max((Quantile(UpperQuartile) - Quantile(LowerQuartile)) / standardRange, double.Epsilon);
        return Array.ConvertAll(values, value => Family.Cdf((value - location) / scale));
    }
}
