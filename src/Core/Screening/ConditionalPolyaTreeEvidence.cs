using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// The conditional Pólya-tree Bayes factor of Holmes et al. (2015, section 4), which cuts each node at its median. It uses
/// only ranks, so it needs no scaling and copes with heavy tails.
/// </summary>
/// <remarks>
/// A cut that would part tied rows moves to the nearer edge of the tie. With more than two classes, the result is that of the
/// class that differs most from the rest, with the log of the number of classes taken off the first level for the choice.
/// Weights are rounded to whole rows at each cut.
/// </remarks>
public sealed record ConditionalPolyaTreeEvidence : SinglePolyaTreeEvidence
{
    private protected override double[] ByLevel(ValueCounts counts, int depth)
    {
        List<ClassSplit> splits = [];
        void Divide(int start, int end, int level)
        {
            if (level > depth || end - start < 2)
                return;
            ReadOnlySpan<double> weights = counts.Pooled.AsSpan(start..end);
            int cut = start + Arrays.CutNear(weights, TensorPrimitives.Sum(weights) / 2).Count;
            var split = ClassSplit.At(counts.ByClass, start, cut, end, level);
            if (!split.IsShared)
                return;
            splits.Add(split);
            Divide(start, cut, level + 1);
            Divide(cut, end, level + 1);
        }

        Divide(0, counts.Values.Length, 1);
        int choices = counts.ByClass.Length > 2 ? counts.ByClass.Length : 1;
        double[] levels = Enumerable.Range(0, choices)
            .Select(group => BestByLevel(splits, depth, (split, a) => AgainstRest(split, group, a)))
            .MaxBy(each => each.Sum())!;
        levels[0] -= Math.Log(choices);
        return levels;
    }

    private static double AgainstRest(ClassSplit split, int group, double a)
    {
        static int Rows(double weight) => (int)Math.Min(Math.Round(weight), int.MaxValue / 4);
        double left = split.Left[group];
        double right = split.Right[group];
        return ConditionalNode.LogBayesFactor(a, Rows(left), Rows(right), Rows(split.Left.Sum() - left), Rows(split.Right.Sum() - right));
    }
}
