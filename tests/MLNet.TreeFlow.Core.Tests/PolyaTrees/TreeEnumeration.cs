using MathNet.Numerics;

namespace MLNet.TreeFlow.Core.Tests;

/// <summary>An oracle that lists every assignment of a state and an axis to the boxes of a tiny tree, straight from the rows.</summary>
internal sealed class TreeEnumeration(double[][] precisions, double[] initial, double[][] transitions, int depth, bool medians = false)
{
    public static TreeEnumeration Adaptive(int states, double stickiness, int depth)
    {
        double[] Slice(int state) => state == states - 1 ? [] : [.. Enumerable.Range(0, 5).Select(g => Math.Pow(10, -1 + (5.0 / (states - 1) * (state + ((g + 0.5) / 5)))))];
        double[] Row(int from)
        {
            double[] weights = [.. Enumerable.Range(0, states).Select(to => to < from ? 0 : Math.Exp(-stickiness * (to - from)))];
            return [.. weights.Select(weight => weight / weights.Sum())];
        }

        IEnumerable<int> all = Enumerable.Range(0, states);
        return new([.. all.Select(Slice)], [.. all.Select(_ => 1.0 / states)], [.. all.Select(Row)], depth);
    }

    public static TreeEnumeration Median(double stop, int depth) => new([[2], []], [1 - stop, stop], [[1 - stop, stop], [0, 1]], depth, medians: true);

    /// <summary>The evidence, and the posterior mean of the density at a point.</summary>
    public (double Evidence, double Density) Sum(double[][] rows, double[] point)
    {
        var trees = List(rows, new double[point.Length], [.. point.Select(_ => 1.0)], initial, 0, point);
        double evidence = trees.Sum(tree => tree.Weight);
        return (evidence, trees.Sum(tree => tree.Weight * tree.Density) / evidence);
    }

    private List<(double Weight, double Density)> List(double[][] rows, double[] lower, double[] upper, double[] prior, int level, double[] point)
    {
        if (level == depth || (medians && rows.Length < 2))
            return [(1, 1)];
        int axes = point.Length;
        double[] cuts = [.. Enumerable.Range(0, axes).Select(j => medians ? rows.Select(row => row[j]).Order().ElementAt(((rows.Length + 1) / 2) - 1) : (lower[j] + upper[j]) / 2)];
        if (medians)
            rows = [.. rows.Where(row => row.Zip(cuts).All(pair => pair.First != pair.Second))];
        List<(double, double)> trees = [];
        foreach (var (axis, cut) in cuts.Index())
        {
            double[][] left = [.. rows.Where(row => row[axis] < cut)], right = [.. rows.Except(left)];
            double[] leftUpper = [.. upper], rightLower = [.. lower];
            leftUpper[axis] = rightLower[axis] = cut;
            double m = (cut - lower[axis]) / (upper[axis] - lower[axis]);
            foreach (int state in Enumerable.Range(0, prior.Length).Where(state => prior[state] > 0))
            {
                double Score(int l, int r) => precisions[state].Length == 0 ? 1 : precisions[state].Average(nu =>
                    Math.Exp(SpecialFunctions.BetaLn((m * nu) + l, ((1 - m) * nu) + r) - SpecialFunctions.BetaLn(m * nu, (1 - m) * nu)) / Math.Pow(m, l) / Math.Pow(1 - m, r));
                bool goesLeft = point[axis] < cut;
                double score = Score(left.Length, right.Length), ratio = Score(left.Length + (goesLeft ? 1 : 0), right.Length + (goesLeft ? 0 : 1)) / score;
                var rights = List(right, rightLower, upper, transitions[state], level + 1, point);
                trees.AddRange(
                    from a in List(left, lower, leftUpper, transitions[state], level + 1, point)
                    from b in rights
                    select (prior[state] / axes * score * a.Weight * b.Weight, ratio * (goesLeft ? a.Density : b.Density)));
            }
        }

        return trees;
    }
}
