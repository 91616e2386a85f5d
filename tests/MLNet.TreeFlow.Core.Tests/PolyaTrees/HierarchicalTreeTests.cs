using MathNet.Numerics;

namespace MLNet.TreeFlow.Core.Tests;

public class HierarchicalTreeTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly double[][] Small = [[0.1, 0.15, 0.3, 0.8], [0.6, 0.7, 0.9], [0.05, 0.2], []];

    [Fact]
    public void One_node_gives_the_worked_values()
    {
        HierarchicalDensity density = Fit([[0.1, 0.2, 0.3, 0.7], [0.6, 0.9]], 1, new([[4]], [[2]], 1));

        Assert.Equal(33472.0 / 55125, Math.Exp(density.LogEvidence), 1e-7);
        Assert.Equal(236.0 / 523, density.Cdf(0.5), 1e-7);
        Assert.Equal(0.600621, density.Cdf(0.5, 0), 1e-6);
        Assert.Equal(0.300829, density.Cdf(0.5, 1), 1e-6);
    }

    [Fact]
    public void A_narrow_integrand_that_a_coarse_grid_misses_is_right() =>
        Assert.Equal(3.84, Math.Exp(new GroupNode([.. Enumerable.Repeat((55, 45), 10)], new([[1000]], [[2]], 1)).LogScores[0]), 0.005);

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1000, 0)]
    [InlineData(30, 4)]
    [InlineData(70_000, 30_000)]
    public void Quadrature_matches_the_closed_form_of_one_row_in_each_group(int left, int right)
    {
        // A lone row says nothing of τ, so the counts are binomial in θ.
        (int, int)[] counts = [.. Enumerable.Repeat((1, 0), left), .. Enumerable.Repeat((0, 1), right)];
        double[][] commons = [[1], [30], [10_000]];
        var node = new GroupNode(counts, new([[3]], commons, 1));
        Assert.All(commons.Select(list => list[0] / 2).Index(), one =>
        {
            double a = one.Item + left, b = one.Item + right;
            Assert.Equal(SpecialFunctions.BetaLn(a, b) - SpecialFunctions.BetaLn(one.Item, one.Item) + (counts.Length * Math.Log(2)), node.LogScores[one.Index], 2e-6);
            Assert.Equal(a / (a + b), node.MeanShare(one.Index, 0, 0), 1e-6);
        });
    }

    [Fact]
    public void Evidence_and_dispersion_match_the_enumeration_of_all_states()
    {
        HierarchicalDensity density = Fit(Small, 2);
        double evidence = Enumerate(Small);
        Assert.Equal(Math.Log(evidence), density.LogEvidence, 1e-6);

        // Two rows in one new group give a group's mean square, and in two new groups that of the common density.
        Assert.All([0.1, 0.4, 0.9], x =>
        {
            double variance = (Enumerate([.. Small, [x, x]]) - Enumerate([.. Small, [x], [x]])) / evidence;
            Assert.Equal(Math.Sqrt(variance) / (Enumerate([.. Small, [x]]) / evidence), density.Dispersion([x]), 1e-5);
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    public void A_density_is_the_evidence_with_the_point_added_over_the_evidence(int group)
    {
        HierarchicalDensity density = Fit(Small, 4);
        Assert.All([0.12, 0.45], x =>
        {
            Assert.Equal(Fit([.. Small.Select((values, g) => g == group ? [.. values, x] : values)], 4).LogEvidence - density.LogEvidence, density.LogDensity([x], group), 1e-5);
            Assert.Equal(density.LogDensity([x]), density.LogDensity([x], 3));
        });
    }

    [Fact]
    public void Relabelling_the_groups_changes_nothing_else()
    {
        HierarchicalDensity density = Fit(Small, 4), reversed = Fit([.. Enumerable.Reverse(Small)], 4);
        Assert.Equal((density.LogEvidence, density.LogDensity([0.2], 0), density.Dispersion([0.2])), (reversed.LogEvidence, reversed.LogDensity([0.2], 3), reversed.Dispersion([0.2])));
    }

    [Fact]
    public void Groups_that_are_tied_fast_give_the_single_sample_model_on_pooled_rows()
    {
        HierarchicalDensity density = Fit(Small, 4, new([[Infinity]], GroupPrior.Standard(1).CommonPrecisions, 1));
        CountTree tree = DyadicTree.Build([[.. Small.SelectMany(values => values)]], 4);
        var (scores, shares) = AdaptiveStates.Sliced(4, 0, 4).Score(tree);
        var pooled = new TreePosterior(tree, StateChain.Increasing(4, 1, startInFirst: true), scores);

        Assert.Equal(pooled.LogEvidence, density.LogEvidence, 1e-10);
        Assert.Equal(new BoxMixture(tree, pooled.Masses(shares), 1).LogDensity([0.12]), density.LogDensity([0.12], 1), 1e-10);
        Assert.Equal(0, density.Dispersion([0.12]));
    }

    [Fact]
    public void A_flat_common_density_gives_independent_plain_trees()
    {
        HierarchicalDensity density = Fit(Small, 2, new([[2]], [[Infinity]], 1));

        // With Beta(1, 1) shares, the first group has 3 of 4 rows in the left half and 2 of those in its left half.
        Assert.Equal(4 * (4.0 / 6) * (3.0 / 5), Math.Exp(density.LogDensity([0.1], 0)), 1e-12);
        Assert.Equal(Small.Sum(values => Fit([values], 2, new([[2]], [[Infinity]], 1)).LogEvidence), density.LogEvidence, 1e-10);
    }

    [Theory]
    [InlineData(UnitDensity.Common)]
    [InlineData(0)]
    public void Cdf_samples_and_posterior_draws_agree_with_the_density(int group)
    {
        HierarchicalDensity density = Fit(Small, 4);
        double Mass(int cells) => Enumerable.Range(0, cells).Sum(i => Math.Exp(density.LogDensity([(i + 0.5) / 64], group))) / 64;
        Assert.Equal(1, Mass(64), 1e-12);
        Assert.Equal(Mass(13), density.Cdf(13.0 / 64, group), 1e-12);

        var (rng, point) = (new Rng(1), new double[1]);
        Assert.Equal(Mass(13), Enumerable.Range(0, 4000).Average(i => density.DrawCdf(rng, group).Apply(13.0 / 64, out _)), 0.01);
        Assert.Equal(Mass(13), Enumerable.Range(0, 20_000).Average(_ =>
        {
            density.Sample(rng, point, group);
            return point[0] < 13.0 / 64 ? 1.0 : 0;
        }), 0.012);
    }

    [Fact]
    public void Two_columns_take_turns_and_integrate_to_one()
    {
        double[][] rows = Synthetic.Draw(100, rng => [0.25 * rng.NextDouble(), 0.5 + (0.5 * rng.NextDouble())]);
        UnitDensity density = new HierarchicalPolyaTree { MaximumDepth = 5 }.Fit(UnitSamples.Of(rows) with { Groups = [.. rows.Select((_, i) => i % 2)], GroupCount = 2 }, Context());
        double[] grid = [.. Enumerable.Range(0, 8).Select(i => (i + 0.5) / 8)];

        Assert.Equal(64, grid.Sum(x => grid.Sum(y => Math.Exp(density.LogDensity([x, y], 1)))), 1e-9);
        Assert.InRange(Math.Exp(density.LogMeanDensity([0, 0.5], [0.25, 1], 1)), 7.5, 8);
    }

    [Fact]
    public void Thousands_of_small_groups_show_where_they_differ()
    {
        // Each group has its own balance between the first two quarters, and all agree on the rest.
        double[][] groups = Synthetic.Draw(3000, rng => rng.NextDouble() is var own
            ? [.. Enumerable.Range(0, 8).Select(_ => rng.Next(2) == 0 ? 0.5 + (0.5 * rng.NextDouble()) : ((rng.NextDouble() < own ? 0 : 1) + rng.NextDouble()) / 4)]
            : null);
        HierarchicalDensity density = Fit(groups, 5);

        // A uniform share has a coefficient of variation of 1/√3.
        Assert.Equal(1 / Math.Sqrt(3), density.Dispersion([0.1]), 0.04);

        // Groups only grow more alike down a branch, so the root is held in the left half's state, whose largest τ is 10^1.2.
        Assert.Equal(1 / Math.Sqrt(1 + Math.Pow(10, 1.2)), density.Dispersion([0.8]), 0.02);
    }

    [Fact]
    public void The_model_is_the_same_on_any_threads_and_after_saving() => DensityContract.Check(new HierarchicalPolyaTree { MaximumDepth = 2 }, Sample(Small));

    [Fact]
    public void Too_many_columns_and_bad_settings_are_refused()
    {
        Assert.Contains("4 columns", Assert.Throws<ArgumentException>(() => new HierarchicalPolyaTree().Fit(new([[0.5], [0.5], [0.5], [0.5]], [0], 1), Context())).Message);
        Assert.Throws<ArgumentOutOfRangeException>("MaximumDepth", new HierarchicalPolyaTree { MaximumDepth = 15 }.Validate);
        Assert.Throws<ArgumentOutOfRangeException>("Stickiness", new HierarchicalPolyaTree { Stickiness = -1 }.Validate);
    }

    private static TrainingContext Context() => Synthetic.Context(new TreeFlowOptions { NumberOfThreads = 1 });

    private static UnitSample Sample(double[][] groups) => new([[.. groups.SelectMany(values => values)]], [.. groups.SelectMany((values, g) => values.Select(_ => g))], groups.Length);

    private static HierarchicalDensity Fit(double[][] groups, int depth, GroupPrior prior = null) => new(GroupCells.Of(Sample(groups), depth), prior ?? GroupPrior.Standard(1), Context());

    /// <summary>The evidence at depth 2, summed over all 16³ states, with each node's polynomial in θ integrated exactly.</summary>
    private static double Enumerate(double[][] groups)
    {
        static double[] Precisions(int state) => state == 3 ? [Infinity] : [.. Enumerable.Range(5 * state, 5).Select(g => Math.Pow(10, 4 * (g + 0.5) / 15))];
        static double Step(int from, int to) => to < from ? 0 : Math.Exp(from - to) / Enumerable.Range(0, 4 - from).Sum(step => Math.Exp(-step));
        static double Pair(int from, int to) => Step(from / 4, to / 4) * Step(from % 4, to % 4);
        double[] Scores(double lower, double upper)
        {
            double Score(double tau, double nu)
            {
                // Each row in turn has the probability (θ + those before on its side / τ) / (1 + all before / τ), or its mirror image.
                var product = new Polynomial(1.0);
                foreach (double[] values in groups)
                {
                    int[] before = [0, 0];
                    foreach (int side in values.Where(x => x >= lower && x < upper).Select(x => 2 * x < lower + upper ? 0 : 1))
                        product *= new Polynomial(side + (before[side] / tau), 1 - (2 * side)) * (2 / (1 + ((before[1 - side] + before[side]++) / tau)));
                }

                double moment = 1, sum = 0;
                foreach (var (power, coefficient) in product.Coefficients.Index())
                    (sum, moment) = (sum + (coefficient * moment), moment * (0.5 + (power / nu)) / (1 + (power / nu)));
                return sum;
            }

            return [.. Enumerable.Range(0, 16).Select(state => Precisions(state / 4).Average(tau => Precisions(state % 4).Average(nu => Score(tau, nu))))];
        }

        double[] root = Scores(0, 1), left = Scores(0, 0.5), right = Scores(0.5, 1);
        IEnumerable<int> all = Enumerable.Range(0, 16);
        return all.Sum(i => all.Sum(j => all.Sum(k => Pair(0, i) * root[i] * Pair(i, j) * left[j] * Pair(i, k) * right[k])));
    }
}
