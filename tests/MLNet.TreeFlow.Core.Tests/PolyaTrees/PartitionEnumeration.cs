using MathNet.Numerics;

namespace MLNet.TreeFlow.Core.Tests;

/// <summary>An oracle that lists every tree of depth 2 on two columns with cuts at quarters, and every state of its three boxes. A row's third value is its group.</summary>
internal sealed class PartitionEnumeration(int states, Func<int, int, int, double> transition, Func<int, double, double[][], double[][], double> score)
{
    public static ParticleSettings Settings { get; } = new() { Particles = 10_000, Depth = 2, FewestRows = 1, Bins = 4, MidpointPull = 0.1 };

    public static PartitionEnumeration Density { get; } = new(
        5,
        (depth, from, to) => depth == 0 ? 0.2 : to < from ? 0 : Math.Exp(-0.1 * (to - from)) / Enumerable.Range(0, 5 - from).Sum(step => Math.Exp(-0.1 * step)),
        (state, m, left, right) => state == 4 ? 1 : Enumerable.Range(5 * state, 5).Average(g => Ratio(Math.Pow(10, -1 + ((g + 0.5) / 4)), m, left.Length, right.Length)));

    public static PartitionEnumeration TwoSample(bool mayDiffer) => new(
        3,
        (depth, from, to) => from == 2 ? to / 2 : to == 2 ? 0.3 : 0.7 * Math.Abs(to - (from == 0 ? 0.3 : 0.15)),
        (state, m, left, right) => state > 0 ? Ratio(1, m, left.Length, right.Length) : !mayDiffer ? 0
            : Ratio(1, m, left.Count(row => row[2] == 0), right.Count(row => row[2] == 0)) * Ratio(1, m, left.Count(row => row[2] == 1), right.Count(row => row[2] == 1)));

    /// <summary>Each tree's prior and evidence, by its root's, left and right splits. An empty box is split too, which changes nothing.</summary>
    public Dictionary<(Split Root, Split Left, Split Right), (double Prior, double Evidence)> Trees(double[][] rows)
    {
        Dictionary<(Split, Split, Split), (double, double)> trees = [];
        foreach (var root in Splits(rows, [0, 0], [1, 1], midpoints: false))
        {
            double m = root.Split.Cut / 4.0;
            double[] leftWidths = [1, 1], rightLower = [0, 0], rightWidths = [1, 1];
            (leftWidths[root.Split.Axis], rightLower[root.Split.Axis], rightWidths[root.Split.Axis]) = (m, m, 1 - m);
            var rights = Splits(root.Right, rightLower, rightWidths, m == 0.5);
            foreach (var (left, right) in Splits(root.Left, [0, 0], leftWidths, m == 0.5).SelectMany(left => rights.Select(right => (left, right))))
            {
                IEnumerable<int> all = Enumerable.Range(0, states);
                trees[(root.Split, left.Split, right.Split)] = (root.Prior * left.Prior * right.Prior, (
                    from i in all
                    from j in all
                    from k in all
                    select transition(0, 0, i) * root.Scores[i] * transition(1, i, j) * left.Scores[j] * transition(1, i, k) * right.Scores[k]).Sum());
            }
        }

        return trees;
    }

    public double Evidence(double[][] rows) => Trees(rows).Values.Sum(tree => tree.Prior * tree.Evidence);

    private static double Ratio(double precision, double m, int left, int right) =>
        Math.Exp(SpecialFunctions.BetaLn((m * precision) + left, ((1 - m) * precision) + right) - SpecialFunctions.BetaLn(m * precision, (1 - m) * precision))
        / Math.Pow(m, left) / Math.Pow(1 - m, right);

    private (Split Split, double Prior, double[][] Left, double[][] Right, double[] Scores)[] Splits(double[][] rows, double[] lower, double[] widths, bool midpoints)
    {
        int[] cuts = midpoints ? [2] : [1, 2, 3];
        double Prior(int cut) => Math.Exp(-Settings.MidpointPull * rows.Length * Math.Abs((cut / 4.0) - 0.5));
        return
        [
            .. from axis in Enumerable.Range(0, 2)
            from cut in cuts
            let left = rows.Where(row => row[axis] < lower[axis] + (widths[axis] * cut / 4)).ToArray()
            let right = rows.Except(left).ToArray()
            select (new Split(axis, cut), Prior(cut) / cuts.Sum(Prior) / 2, left, right, Enumerable.Range(0, states).Select(state => score(state, cut / 4.0, left, right)).ToArray()),
        ];
    }
}
