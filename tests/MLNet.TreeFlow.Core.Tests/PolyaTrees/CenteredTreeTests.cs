using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow.Core.Tests;

public class CenteredTreeTests
{
    public static TheoryData<ParametricFamily> Families => [.. Enum.GetValues<ParametricFamily>()];

    [Fact]
    public void Three_points_give_the_values_worked_by_hand()
    {
        OrthantTree tree = Tree(2, [0.1], [0.2], [0.7]);

        Assert.Equal(20.0 / 27, Math.Exp(tree.LogEvidence(1)), 1e-10);
        Assert.All(new[] { (0.1, 1.44), (0.3, 0.96), (0.6, 8.0 / 9), (0.9, 32.0 / 45) }, at => Assert.Equal(at.Item2, Density(tree, 1, at.Item1), 1e-12));
        Assert.Equal(0.6, tree.Cdf(0.5, 1), 1e-12);
        Assert.Equal(0.5, tree.Cdf(0.395833, 1), 1e-6);
    }

    [Fact]
    public void Three_points_in_one_quadrant_raise_it_and_lower_the_others()
    {
        OrthantTree tree = Tree(1, [0.1, 0.6], [0.2, 0.9], [0.4, 0.7]);

        Assert.Equal(16.0 / 7, Density(tree, 1, 0.3, 0.8), 1e-12);
        Assert.Equal(4.0 / 7, Density(tree, 1, 0.8, 0.3), 1e-12);
    }

    [Fact]
    public void The_density_at_a_lone_point_tends_to_its_limit()
    {
        // The levels below J would multiply it by about exp(1/2x − 1/6x³), where x = J + ½.
        double limit = Math.Sqrt(0.5) * Math.Sinh(Math.PI) / Math.Sinh(Math.PI / Math.Sqrt(2));

        Assert.Equal(limit, Density(Tree(12, [0.3]), 1, 0.3) * Math.Exp((1 / 25.0) - (1 / (6 * Math.Pow(12.5, 3)))), 1e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void The_evidence_is_the_product_of_one_step_predictions(int columns)
    {
        double[][] rows = Synthetic.Draw(40, rng => [.. Enumerable.Range(0, columns).Select(_ => Math.Pow(rng.NextDouble(), 3))]);

        double running = Enumerable.Range(1, rows.Length - 1).Sum(i => Math.Log(Density(Tree(4, rows[..i]), 0.7, rows[i])));

        Assert.Equal(running, Tree(4, rows).LogEvidence(0.7), 1e-8);
    }

    [Fact]
    public void Draws_fall_in_each_leaf_as_often_as_its_mass_says()
    {
        OrthantTree tree = Tree(2, Synthetic.Draw(12, rng => [Math.Pow(rng.NextDouble(), 3), rng.NextDouble()]));
        double[][] draws = Synthetic.Draw(20_000, rng =>
        {
            var point = new double[2];
            tree.Sample(rng, 0.2, point);
            return point;
        });

        Assert.All(draws.GroupBy(point => OrthantTree.Key(point, 2)), leaf =>
        {
            double expected = draws.Length * Density(tree, 0.2, leaf.First()) / 16;
            Assert.Equal(expected, leaf.Count(), 4 * Math.Sqrt(expected));
        });
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_mixture_integrates_to_its_cdf_and_to_one(ParametricFamily family)
    {
        PolyaTreeModel model = Fit(Synthetic.Draw(60, rng => [5 + Math.Exp(rng.NextNormal() / 2)]), new() { Family = family });
        var parts = Synthetic.WholeLine(3000, 6, 0.5).Select(at => (at.X, Mass: at.Width * Math.Exp(model.LogDensity([at.X])))).ToArray();

        Assert.Equal(1, parts.Sum(part => part.Mass), 0.003);
        Assert.Equal(model.CumulativeDistribution(6), parts.Where(part => part.X < 6).Sum(part => part.Mass), 0.003);
    }

    [Fact]
    public void Two_columns_integrate_to_one_and_are_drawn_with_their_correlation()
    {
        double[][] rows = Synthetic.Draw(100, Correlated);
        PolyaTreeModel model = Fit(rows, new() { MaximumDepth = 2 });
        var line = Synthetic.WholeLine(90, scale: 1.5);
        var draws = new double[4000];
        model.Sample(1, 0, draws, UnitDensity.Common);
        static double Correlation(double[][] pairs) => MathNet.Numerics.Statistics.Correlation.Pearson(pairs.Select(pair => pair[0]), pairs.Select(pair => pair[1]));

        Assert.Equal(1, line.Sum(x => line.Sum(y => x.Width * y.Width * Math.Exp(model.LogDensity([x.X, y.X])))), 0.01);
        Assert.Equal(Correlation(rows), Correlation([.. draws.Chunk(2)]), 0.05);
    }

    [Fact]
    public void A_firm_single_tree_is_the_fitted_normal()
    {
        double[][] rows = Synthetic.Draw(50, rng => [30 + (4 * rng.NextDouble())]);
        var normal = new Normal(rows.Average(row => row[0]), MathNet.Numerics.Statistics.Statistics.PopulationStandardDeviation(rows.Select(row => row[0])));
        PolyaTreeModel model = Fit(rows, new() { IsMixture = false, Concentration = 1e6 });

        Assert.All([20.0, 31, 33.5, 45], x => Assert.Equal(normal.DensityLn(x), model.LogDensity([x]), 1e-3));
        Assert.Equal(rows.Sum(row => normal.DensityLn(row[0])), model.LogEvidence, 1e-3);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void The_bayes_factor_favours_the_true_family_and_rejects_two_humps(ParametricFamily family)
    {
        var method = new CenteredPolyaTree { Family = family };

        // Missing values say nothing about the shape.
        Assert.InRange(Fit(Synthetic.Draw(400, rng => [rng.Next(5) == 0 ? double.NaN : 3 + (2 * family.Quantile(rng.NextDouble()))]), method).LogBayesFactor.Value, -10, 0);
        Assert.InRange(Fit(Synthetic.Draw(200, rng => [rng.NextNormal() + (5 * rng.Next(2))]), method).LogBayesFactor.Value, 5, 200);
    }

    [Fact]
    public void The_bayes_factor_tells_a_banana_from_a_correlated_normal()
    {
        Assert.InRange(Fit(Synthetic.Draw(200, Correlated), new()).LogBayesFactor.Value, -10, 1);
        Assert.InRange(Fit(Synthetic.Draw(200, Synthetic.Banana), new()).LogBayesFactor.Value, 20, 500);
    }

    [Fact]
    public void Evenly_spaced_normal_quantiles_give_the_error_that_the_book_reports()
    {
        PolyaTreeModel model = Fit([.. Enumerable.Range(1, 500).Select(i => new[] { Normal.InvCDF(0, 1, i / 501.0) })], new() { MaximumDepth = 6, Concentration = 10 });

        Assert.InRange(Synthetic.WholeLine(500).Sum(at => at.Width * Math.Abs(Math.Exp(model.LogDensity([at.X])) - Normal.PDF(0, 1, at.X))), 0.004, 0.012);
    }

    private static double[] Correlated(Rng rng)
    {
        double x = rng.NextNormal();
        return [x, x + rng.NextNormal()];
    }

    private static PolyaTreeModel Fit(double[][] rows, CenteredPolyaTree method)
    {
        var options = new PolyaTreeOptions { Method = method };
        return PolyaTreeTrainer.Fit(Table.FromRows(rows), null, options, Synthetic.Context(options));
    }

    private static OrthantTree Tree(int depth, params double[][] points) => OrthantTree.Of(points[0].Length, depth, [.. points.Select(point => OrthantTree.Key(point, depth))]);

    private static double Density(OrthantTree tree, double precision, params double[] point)
    {
        double density = 0;
        tree.Densities(OrthantTree.Key(point, tree.Depth), [precision], new(ref density));
        return density;
    }
}
