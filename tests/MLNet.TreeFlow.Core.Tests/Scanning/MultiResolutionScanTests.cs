using MathNet.Numerics;

namespace MLNet.TreeFlow.Core.Tests;

public class MultiResolutionScanTests
{
    private static readonly int[] Groups = [0, 0, 0, 0, 1, 1, 1, 1];
    private static readonly double[][] Line = [[.1, .2, .3, .6, .4, .7, .8, .9]];
    private static readonly double[][] Plane = [[.1, .2, .7, .9, .1, .3, .8, .6], [.1, .3, .8, .6, .9, .7, .2, .4]];

    [Theory]
    [InlineData(1, 0.04492634628296, 0.5927078766341, 0.2939735927032)]
    [InlineData(2, 0.05745082145691, 0.5407447925177, 0.1822003400239)]
    public void It_gives_the_worked_values(int axes, double likelihood, double same, double rootDiffers)
    {
        MultiResolutionScan scan = Scan(axes == 1 ? Line : Plane, 2);

        Assert.Equal(likelihood, Math.Exp(scan.LogEvidence), 1e-10);
        Assert.Equal(same, Math.Exp(scan.LogNullProbability), 1e-10);
        Assert.Equal(rootDiffers, scan.LikeliestCuts().First().Probability, 1e-10);
    }

    [Theory]
    [InlineData(2, 0.69250225)]
    [InlineData(7, 0.5739630870051)]
    [InlineData(12, 0.5603705251494)]
    public void With_one_group_the_posterior_is_the_prior(int depth, double prior)
    {
        MultiResolutionScan scan = Scan(Plane, depth, new int[8]);

        Assert.Equal(prior, Math.Exp(scan.LogPriorNullProbability), 1e-10);
        Assert.Equal(prior, Math.Exp(scan.LogNullProbability), 1e-10);
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, 2)]
    [InlineData(2, 3)]
    public void It_agrees_with_listing_every_choice_of_states_and_axes(int axes, int depth)
    {
        var rng = new Rng(axes + depth);
        double[][] columns = [.. Enumerable.Range(0, axes).Select(_ => Groups.Select(_ => Math.Pow(rng.NextDouble(), 2)).ToArray())];

        // Each whole assignment below a box: its prior times its likelihood, and whether the groups are alike throughout.
        List<(double Weight, bool IsNull)> List(double[][] values, int[] groups, int level, char parent)
        {
            if (level == depth)
                return [(1, true)];
            double q = parent == 'd' ? 0.3 : 0.3 / (1 << level);
            (char State, double Prior)[] states = parent == 'p' ? [('p', 1)] : [('d', 0.7 * q), ('a', 0.7 * (1 - q)), ('p', 0.3)];
            List<(double, bool)> all = [];
            foreach (var (state, prior) in states)
            {
                for (int axis = 0; axis < axes; axis++)
                {
                    int[][] sides = [.. Enumerable.Range(0, 2).Select(side => Enumerable.Range(0, groups.Length).Where(row => (int)(2 * values[axis][row]) == side).ToArray())];
                    double[][] counts = [.. sides.Select(rows => new double[] { rows.Count(row => groups[row] == 0), rows.Count(row => groups[row] == 1) })];
                    var (differ, alike) = Score(counts[0], counts[1]);
                    var below = sides.Select(rows => List(
                        [.. values.Select((column, j) => rows.Select(row => j == axis ? 2 * column[row] % 1 : column[row]).ToArray())], [.. rows.Select(row => groups[row])], level + 1, state)).ToArray();
                    double weight = prior / axes * Math.Exp(state == 'd' ? differ : alike);
                    all.AddRange(below[0].SelectMany(left => below[1].Select(right => (weight * left.Weight * right.Weight, state != 'd' && left.IsNull && right.IsNull))));
                }
            }

            return all;
        }

        var listed = List(columns, Groups, 0, 'a');
        MultiResolutionScan scan = Scan(columns, depth);

        Assert.Equal(Math.Log(listed.Sum(one => one.Weight)), scan.LogEvidence, 1e-9);
        Assert.Equal(listed.Where(one => one.IsNull).Sum(one => one.Weight) / listed.Sum(one => one.Weight), Math.Exp(scan.LogNullProbability), 1e-9);
    }

    [Theory]
    [InlineData(2, 16, 3)]
    [InlineData(3, 8, 2)]
    public void On_ranks_the_Bayes_factor_averages_one_over_all_labellings(int groupCount, int rows, int inEachLaterGroup)
    {
        var rng = new Rng(1);
        RankedColumn[] columns =
        [
            new([.. Enumerable.Range(0, rows).Select(row => row < 2 ? double.NaN : row < 5 ? 0 : rng.NextNormal())], isCategorical: false, 1),
            new([.. Enumerable.Range(0, rows).Select(_ => (double)rng.Next(4))], isCategorical: true, 1),
        ];
        IEnumerable<int[]> Labellings(int[] left) => left.Sum() == 0 ? [[]] : Enumerable.Range(0, groupCount).Where(group => left[group] > 0)
            .SelectMany(group => Labellings([.. left.Select((count, i) => i == group ? count - 1 : count)]).Select(rest => (int[])[group, .. rest]));

        double mean = Labellings([rows - ((groupCount - 1) * inEachLaterGroup), .. Enumerable.Repeat(inEachLaterGroup, groupCount - 1)])
            .Average(groups => Math.Exp(new RankScan(columns, groups, groupCount, new(rows)).LogBayesFactor([0, 1])));

        Assert.Equal(1, mean, 1e-9);
    }

    private static MultiResolutionScan Scan(double[][] columns, int depth, int[] groups = null)
    {
        CountTree tree = DyadicTree.Build(columns, depth, groups ?? Groups, 2, fewestRows: 2);
        return new(tree, depth, split => Score(tree.Counts(split, 0).ToArray(), tree.Counts(split, 1).ToArray()));
    }

    /// <summary>Soriano's M1 and M0, with Beta(½, ½) shares.</summary>
    private static (double Differ, double Alike) Score(double[] left, double[] right)
    {
        static double Ratio(double l, double r) => ((l + r) * Math.Log(2)) + SpecialFunctions.BetaLn(0.5 + l, 0.5 + r) - Math.Log(Math.PI);
        return (left.Zip(right, Ratio).Sum(), Ratio(left.Sum(), right.Sum()));
    }
}
