using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>The two smooth densities, and clusters of groups.</summary>
public class GroupDensityTests
{
    private static readonly PolyaTreeOptions Recursive = new() { Method = new RecursivePolyaTree() };

    [Fact]
    public void The_recursive_mixture_is_near_the_error_that_its_paper_reports()
    {
        // Li (2013), Table 4-1, has an integrated squared error of 0.00313.
        (double Weight, double Mean, double Spread)[] parts = [(0.435, -4, 1), (0.43, 0, 1.5), (0.135, 5, 2)];
        double[] grid = [.. Enumerable.Range(-300, 700).Select(k => k / 20.0)];
        double Error(int seed)
        {
            double[] values = Laws.Draw(250, random => parts[Categorical.Sample(random, [0.435, 0.43, 0.135])] is var part ? part.Mean + (part.Spread * random.Gaussian()) : 0, seed);
            PolyaTreeModel model = new MLContext(1).Transforms.PolyaTreeDensity("LogDensity", "X", options: Recursive).Fit(Frame.Of(values)).Model;
            double[] heights = Array.ConvertAll(grid, x => Math.Exp(model.LogDensity([x])));
            Assert.Equal(model.CumulativeDistribution(grid[^1]) - model.CumulativeDistribution(grid[0]), heights.Sum() / 20, 1e-3);
            return grid.Zip(heights, (x, height) => Math.Pow(height - parts.Sum(part => part.Weight * Normal.PDF(part.Mean, part.Spread, x)), 2)).Sum() / 20;
        }

        Assert.InRange(Enumerable.Range(0, 6).Average(Error), 0, 0.004);
    }

    [Fact]
    public void One_far_value_moves_nothing_and_a_poor_fit_is_warned_of()
    {
        double[] values = Laws.Draw(300, random => random.Gaussian());
        var estimator = new MLContext(1).Transforms.PolyaTreeDensity("LogDensity", "X", options: Recursive);

        var fit = estimator.Fit(Frame.Of([9999, .. values]));

        Assert.All((double[])[-1.645, 0, 1.645], value => Assert.Equal(Normal.CDF(0, 1, value), fit.Model.CumulativeDistribution(value), 0.04));
        Assert.Empty(fit.Warnings);
        Assert.Contains(estimator.Fit(Frame.Of(Array.ConvertAll(values, value => Math.Exp(1.5 * value)))).Warnings, warning => warning.Contains("fits these rows poorly", StringComparison.Ordinal));
    }

    [Fact]
    public void On_a_plane_it_learns_the_correlation_and_draws_it()
    {
        Frame Rows(int seed) => Frame.OfRows(Laws.Draw(1000, random => random.Pair(0.8), seed));

        var fit = new MLContext(1).Transforms.PolyaTreeDensity("LogDensity", "X", options: Recursive).Fit(Rows(1));

        Assert.Equal(-Math.Log(2 * Math.PI * Math.E * 0.6), fit.LogDensities(Rows(2)).Average(), 0.1);
        double[][] drawn = fit.Sample(3000, seed: 1).Read<double[]>();
        Assert.Equal(0.8, Correlation.Spearman(drawn.Select(row => row[0]), drawn.Select(row => row[1])), 0.05);
        Fixtures.Refused(() => new MLContext().Transforms.PolyaTreeDensity("LogDensity", "X", options: Recursive).Fit(Frame.OfRows(Laws.Draw(50, random => Laws.Draw(3, _ => random.Gaussian())))), "3 columns", "at most 2");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Groups_that_share_a_density_are_clustered(int kinds)
    {
        var random = new Random(1);
        int[] groups = [.. Enumerable.Range(0, 3600).Select(row => row % 18)];

        // The kinds have one mean and one variance.
        double Draw(int group) => (group % kinds) switch { 0 => random.Gaussian(), 1 => random.Exponential() - 1, _ => (random.Chance(0.5) ? -0.95 : 0.95) + (0.3 * random.Gaussian()) };
        var options = new PolyaTreeOptions { Method = new HierarchicalPolyaTree { MaximumDepth = 6 } };
        PolyaTreeModel model = new MLContext(1).Transforms.PolyaTreeDensity("LogDensity", "X", "G", options).Fit(Frame.Of(Array.ConvertAll(groups, Draw)).With("G", groups)).Model;

        Assert.Equal(Enumerable.Range(0, 18).GroupBy(group => group % kinds, group => $"{group}").Select(names => string.Join(' ', names)), model.ClusterGroups().Select(names => string.Join(' ', names)));
    }

    [Fact]
    public void The_Bernstein_density_integrates_draws_and_has_bands()
    {
        var options = new PolyaTreeOptions { Method = new MultiscaleBernstein() };
        var fit = new MLContext(1).Transforms.PolyaTreeDensity("LogDensity", "X", options: options).Fit(Frame.Of(Laws.Draw(300, random => 5 + (2 * random.Gaussian()))));
        PolyaTreeModel model = fit.Model;

        Assert.Equal(model.CumulativeDistribution(8) - model.CumulativeDistribution(2), Enumerable.Range(0, 600).Sum(k => 0.01 * Math.Exp(model.LogDensity([2.005 + (0.01 * k)]))), 1e-5);
        Assert.Equal(model.CumulativeDistribution(4), fit.Sample(3000, seed: 1).Read<double>().Average(value => value <= 4 ? 1 : 0), 0.025);
        Assert.All(model.DensityBand([2, 5, 7]), at => Assert.InRange(Normal.PDF(5, 2, at.Value), at.Lower, at.Upper));
        Assert.All(model.CumulativeBand([2, 5, 7]), at => Assert.InRange(at.Upper - at.Lower, 0.03, 0.16));
    }
}
