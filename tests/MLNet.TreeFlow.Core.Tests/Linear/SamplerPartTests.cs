using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow.Core.Tests;

public class SamplerPartTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Under_each_link_the_density_is_the_slope_of_the_distribution(int link)
    {
        double[] tree = RandomTree();
        var law = new ErrorLaw(ParametricFamily.Logistic, (Link)link, 0.3, 0.7);

        for (double value = -6; value < 6; value += 0.37)
        {
            double slope = law.TailsAt(new(tree), value - 1e-6, 0.8).Until(law.TailsAt(new(tree), value + 1e-6, 0.8)) / 2e-6;
            Assert.Equal(Math.Log(slope), law.LogLikelihood(new(tree), value, value, 0.8), 1e-4);
            Assert.Equal(Math.Log(slope * 2e-6), law.LogLikelihood(new(tree), value - 1e-6, value + 1e-6, 0.8), 1e-4);
        }
    }

    [Fact]
    public void The_ratios_are_those_of_hazards_and_of_odds()
    {
        Assert.Equal(0.8 * 0.8, Link.Hazard.Apply(new(0.2, 0.8), Math.Log(2)).Above, 1e-12);
        Assert.Equal(1.0 / 3, Link.Odds.Apply(new(0.2, 0.8), Math.Log(2)).Below, 1e-12);
    }

    [Fact]
    public void A_smooth_tree_inverts_and_its_leaves_are_drawn_in_their_shares()
    {
        double[] values = RandomTree();
        var tree = new SmoothTree(values);
        var rng = new Rng(2);
        var shares = new double[8];

        for (int i = 0; i < 100_000; i++)
        {
            double share = rng.NextDouble();
            double unit = tree.Quantile(share);
            Assert.Equal(share, tree.TailsAt(new(unit, 1 - unit)).Below, 1e-9);
            shares[tree.DrawLeaf(unit, rng)] += 1e-5;
        }

        Assert.All(shares, (share, leaf) => Assert.Equal(values[leaf] / 8, share, 0.005));
    }

    [Fact]
    public void The_conjugate_draw_averages_to_the_trees_posterior_mean()
    {
        var shape = new SharedShape(Link.Location);
        var rng = new Rng(1);

        double mean = Enumerable.Range(0, 300).Average(_ =>
        {
            shape.DrawGivenLeaves([(5, 300), (50, 100)], rng);
            return shape.Tree.TailsAt(new(0.5, 0.5)).Below;
        });

        Assert.Equal(0.75, mean, 0.015);
    }

    [Fact]
    public void Hamiltonian_steps_keep_a_skewed_law_even_with_a_wrong_gradient()
    {
        // The log of a Gamma(3) variable, whose exponential has mean 3 and variance 3.
        static double LogDensity(double[] point, double[] gradient)
        {
            gradient[0] = 2 - (0.5 * Math.Exp(point[0]));
            return (3 * point[0]) - Math.Exp(point[0]);
        }

        var step = new HamiltonianStep();
        var rng = new Rng(1);
        double[] point = [0];
        var draws = new double[60_000];

        for (int i = 0; i < draws.Length; i++)
        {
            step.Move(point, LogDensity, new(1, (_, _) => 3), 1, rng);
            draws[i] = Math.Exp(point[0]);
        }

        Assert.Equal(3, draws.Mean(), 0.06);
        Assert.Equal(3, draws.Variance(), 0.2);
    }

    [Theory]
    [InlineData(-1, 0.5)]
    [InlineData(2, double.PositiveInfinity)]
    [InlineData(-9, -8)]
    public void A_truncated_normal_has_its_mean(double lower, double upper)
    {
        var rng = new Rng(1);
        double mean = (Normal.PDF(0, 1, lower) - Normal.PDF(0, 1, upper)) / (Normal.CDF(0, 1, upper) - Normal.CDF(0, 1, lower));

        Assert.Equal(mean, Enumerable.Range(0, 20_000).Average(_ => TruncatedNormal.Draw(lower, upper, rng)), 0.01);
    }

    [Fact]
    public void Chains_that_differ_by_a_standard_deviation_disagree()
    {
        var rng = new Rng(1);
        double[] Chain(double mean) => [.. Enumerable.Range(0, 5000).Select(_ => mean + rng.NextNormal())];

        Assert.Equal(1, Convergence.Disagreement([Chain(0), Chain(0)]), 0.002);
        Assert.Equal(Math.Sqrt(4.0 / 3), Convergence.Disagreement([Chain(0), Chain(1)]), 0.02);
    }

    [Fact]
    public void A_tabulated_sum_of_normals_is_normal()
    {
        TabulatedLaw NormalOf(double mean, double spread) => TabulatedLaw.Of(value => ParametricFamily.Normal.TailsAt((value - mean) / spread));

        TabulatedLaw sum = NormalOf(1, 3).Plus(NormalOf(10, 4));

        foreach (double share in (double[])[1e-4, 0.05, 0.5, 0.99])
        {
            double value = Normal.InvCDF(11, 5, share);
            Assert.Equal(value, sum.Quantile(share), 0.02);
            Assert.Equal(Normal.PDFLn(11, 5, value), sum.DensityLn(value), 0.03);
        }
    }

    [Fact]
    public void Equal_mass_bins_are_cut_as_in_the_worked_step()
    {
        MovingBins next = MovingBins.Even(-2, 2, 2).Recut([0.389242, 0.610758], buffer: 1.5, least: -3, most: 9);

        Assert.Equal([-3, 0.362691, 3.5], next.Edges, (a, b) => Math.Abs(a - b) < 1e-5);
    }

    private static double[] RandomTree()
    {
        var rng = new Rng(1);
        var values = new double[16];
        SmoothTree.Build([.. Enumerable.Range(0, 8).Select(_ => rng.NextNormal())], values);
        return values;
    }
}
