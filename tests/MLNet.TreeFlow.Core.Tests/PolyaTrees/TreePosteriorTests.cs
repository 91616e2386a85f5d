namespace MLNet.TreeFlow.Core.Tests;

public class TreePosteriorTests
{
    private static double[][] Columns(int rows, int axes) =>
        UnitSamples.Of(Synthetic.Draw(rows, rng => [.. Enumerable.Range(0, axes).Select(_ => Math.Pow(rng.NextDouble(), 2))])).Columns;

    private static TreePosterior Fit(CountTree tree) => new(tree, StateChain.Increasing(4, 0.3), AdaptiveStates.Sliced(4).Score(tree).LogScores);

    [Fact]
    public void Every_box_is_stored_once_with_the_count_of_each_group_in_it()
    {
        double[][] columns = Columns(3000, 3);
        int[] groups = [.. Enumerable.Range(0, 3000).Select(row => row % 2)];
        CountTree tree = DyadicTree.Build(columns, 4, groups, 2);

        Assert.Equal(1 + (3 * 2) + (6 * 4) + (10 * 8), tree.BoxCount);
        Assert.Equal(tree.BoxCount, DyadicTree.MostBoxes(3, 4, 3000));
        void Walk(int box, int[] rows)
        {
            for (var (split, end) = tree.SplitsOf(box); split < end; split++)
            {
                BoxSplit cut = tree.Splits[split];
                for (int side = 0; side < 2; side++)
                {
                    int[] inside = [.. rows.Where(row => columns[cut.Axis][row] < cut.Cut == (side == 0))];
                    Assert.Equal([inside.Count(row => row % 2 == 0), inside.Count(row => row % 2 == 1)], tree.Counts(split, side).ToArray());
                    if (cut.Child(side) != CountTree.Leaf)
                        Walk(cut.Child(side), inside);
                }
            }
        }

        Walk(tree.Root, [.. Enumerable.Range(0, 3000)]);
    }

    [Fact]
    public void Boxes_of_one_row_add_nothing_to_the_evidence()
    {
        double[][] columns = Columns(40, 2);
        Assert.Equal(Fit(DyadicTree.Build(columns, 7)).LogEvidence, Fit(DyadicTree.Build(columns, 7, fewestRows: 2)).LogEvidence, 1e-9);
    }

    // With 20,000 rows the flat state's likelihood underflows beside the others'.
    [Theory]
    [InlineData(30)]
    [InlineData(20_000)]
    public void Posterior_transitions_and_the_volumes_of_each_depth_sum_to_one(int rows)
    {
        CountTree tree = DyadicTree.Build(Columns(rows, 2), 3);
        TreePosterior posterior = Fit(tree);
        double[] halves = [.. Enumerable.Repeat(0.5, tree.SplitCount * 4)], reach = posterior.Downward(halves, halves), volumes = new double[3];
        for (int box = 0; box < tree.BoxCount; box++)
        {
            var (first, end) = tree.SplitsOf(box);
            volumes[tree.Depth(box)] += reach[(4 * first)..(4 * end)].Sum();
            for (int parent = 0; parent < 4; parent++)
                Assert.Equal(1, Enumerable.Range(0, 4).Sum(state => Math.Exp(posterior.LogTransition(box, parent, state))), 1e-9);
        }

        Assert.All(volumes[..2], volume => Assert.Equal(1, volume, 1e-9));
        Assert.Equal(0, posterior.LogGivenOwn(tree.Root, 3), 1e-9);
    }

    [Fact]
    public void A_pair_of_chains_multiplies_their_transitions()
    {
        StateChain first = StateChain.Increasing(3, 1, startInFirst: true), second = new([0.2, 0.8], [0.5, 0.5, 0.1, 0.9], [0.3, 0.7, 0, 1]);
        StateChain pair = StateChain.Pair(first, second);
        foreach (int depth in Enumerable.Range(0, 4))
        {
            for (int at = 0; at < 36; at++)
                Assert.Equal(first.Row(depth, at / 12)[at % 6 / 2] * second.Row(depth, at / 6 % 2)[at % 2], pair.Row(depth, at / 6)[at % 6]);
        }
    }

    [Theory]
    [InlineData(0.05, 0.05)]
    [InlineData(0.3, 4)]
    [InlineData(500, 20)]
    public void Beta_draws_follow_their_law(double alpha, double beta)
    {
        const int Count = 10_000;
        var rng = new Rng(1);
        double[] draws = [.. Enumerable.Range(0, Count).Select(_ => BetaSampler.Draw(rng, alpha, beta))];

        // By the Dvoretzky–Kiefer–Wolfowitz bound, a gap of 0.022 anywhere has a chance of about 1 in 10,000.
        foreach (double x in new[] { 1e-6, 0.01, 0.2, 0.95, 0.96, 0.97, 0.999 })
            Assert.Equal(MathNet.Numerics.Distributions.Beta.CDF(alpha, beta, x), draws.Count(draw => draw <= x) / (double)Count, 0.022);
    }
}
