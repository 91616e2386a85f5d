using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static MLNet.TreeFlow.Core.Tests.Synthetic;

namespace MLNet.TreeFlow.Core.Tests;

public class DensityTests
{
    private static readonly Dictionary<bool, Lazy<TreeFlowModel>> Bananas = new[] { false, true }
        .ToDictionary(paper => paper, paper => new Lazy<TreeFlowModel>(() => FitFlow(Draw(3000, Banana), new() { UsePaperAlgorithm = paper, NumberOfTrees = 300 })));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_density_integrates_to_one_on_the_line(bool paper)
    {
        TreeFlowModel model = FitFlow(Draw(2000, rng => [rng.NextDouble() < 0.3 ? 4 + rng.NextDouble() : rng.NextNormal()]), new() { UsePaperAlgorithm = paper });
        Assert.Equal(1, WholeLine(200_000, 1, 3).Sum(point => point.Width * Math.Exp(model.LogDensity([point.X]))), 1e-3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_density_integrates_to_one_in_the_plane_and_draws_match_it(bool paper)
    {
        const int Draws = 40_000;
        TreeFlowModel model = Bananas[paper].Value;
        var grid = (from x in WholeLine(400) from y in WholeLine(400, 1, 2) select (x.X, Y: y.X, Area: x.Width * y.Width)).ToArray();
        var logs = new double[grid.Length];
        model.Score([.. grid.SelectMany(point => new[] { point.X, point.Y })], logs, []);

        // The cells' edges fall on the grid's, so no grid point straddles two.
        static int Cell(double x, double y) => (8 * (int)(8 * ((Math.Atan(x) / Math.PI) + 0.5))) + (int)(8 * ((Math.Atan((y - 1) / 2) / Math.PI) + 0.5));
        double[] masses = new double[64], drawn = new double[64];
        foreach (var (point, log) in grid.Zip(logs))
            masses[Cell(point.X, point.Y)] += point.Area * Math.Exp(log);
        foreach (double[] row in Sample(model, Draws))
            drawn[Cell(row[0], row[1])] += 1.0 / Draws;

        Assert.Equal(1, masses.Sum(), 5e-3);
        Assert.All(masses.Zip(drawn), cell => Assert.Equal(cell.First, cell.Second, (4 * Math.Sqrt(cell.First / Draws)) + 3e-4));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_inverse_undoes_the_map_and_the_log_density_is_its_log_jacobian(bool paper)
    {
        const double Step = 1e-8;
        TreeFlowModel model = Bananas[paper].Value;
        Assert.Equal(paper ? 0 : 1, model.Flow.Layers.Length);
        Assert.NotEmpty(model.Flow.Trees);
        double[] Uniform(double[] row)
        {
            var uniform = new double[2];
            model.ToUniform(row, uniform);
            return uniform;
        }

        foreach (double[] row in Draw(100, Banana, seed: 2))
        {
            double[] uniform = Uniform(row), back = new double[2];
            model.FromUniform(uniform, back);
            Assert.All(row.Zip(back), pair => Assert.Equal(pair.First, pair.Second, 1e-7));
            var jacobian = Matrix<double>.Build.Dense(2, 2, (i, j) => (Uniform([row[0] + (j == 0 ? Step : 0), row[1] + (j == 1 ? Step : 0)])[i] - uniform[i]) / Step);
            Assert.Equal(Math.Log(jacobian.Determinant()), model.LogDensity(row), 1e-3);
        }
    }

    [Fact]
    public void A_layer_that_rescales_keeps_the_density_whole()
    {
        static double[] Funnel(Rng rng)
        {
            double x = rng.NextNormal();
            return [x, Math.Exp(0.8 * x) * rng.NextNormal()];
        }

        TreeFlowModel model = FitFlow(Draw(4000, Funnel));

        Assert.Contains(Assert.Single(model.Flow.Layers).Steps, step => step.Regression?.LogScale.Length > 0);
        Assert.Equal(1, WholeLine(300).Sum(x => WholeLine(600, 0, 0.5).Sum(y => x.Width * y.Width * Math.Exp(model.LogDensity([x.X, y.X])))), 0.01);
    }

    [Fact]
    public void A_correlated_normal_is_learned_closely_and_its_residuals_are_uniform()
    {
        static double[] Chain(Rng rng)
        {
            double x = rng.NextNormal(), y = (0.8 * x) + (0.6 * rng.NextNormal());
            return [x, y, (0.8 * y) + (0.6 * rng.NextNormal())];
        }

        TreeFlowModel model = FitFlow(Draw(4000, Chain));
        double[][] fresh = Draw(5000, Chain, seed: 2);
        double truth = fresh.Average(row => Normal.PDFLn(0, 1, row[0]) + Normal.PDFLn(0.8 * row[0], 0.6, row[1]) + Normal.PDFLn(0.8 * row[1], 0.6, row[2]));
        Assert.InRange(truth - fresh.Average(row => model.LogDensity(row)), -0.005, 0.04);

        var residuals = new double[3 * fresh.Length];
        model.Score([.. fresh.SelectMany(row => row)], new double[fresh.Length], residuals);
        Assert.All(residuals.Chunk(3).CountBy(u => (u[0] < 0.5, u[1] < 0.5, u[2] < 0.5)), octant => Assert.InRange(octant.Value, 525, 725));
    }

    [Fact]
    public void The_layer_is_refused_where_it_would_slant_straight_edges()
    {
        TreeFlowModel model = FitFlow(Draw(6000, rng =>
        {
            double step = rng.Next(3);
            return [step + (1.5 * rng.NextDouble()), step + (0.4 * rng.NextDouble())];
        }));
        Assert.Empty(model.Flow.Layers);
    }

    [Fact]
    public void A_dependence_that_no_pair_shows_is_still_found()
    {
        static double[] Parity(Rng rng)
        {
            double x = rng.NextDouble(), y = rng.NextDouble();
            return [x, y, (rng.NextDouble() + ((x < 0.5) == (y < 0.5) ? 0 : 1)) / 2];
        }

        TreeFlowModel model = FitFlow(Draw(5000, Parity));
        Assert.InRange(Draw(2000, Parity, seed: 2).Average(row => model.LogDensity(row)), 0.5, Math.Log(2));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Far_rows_score_lower_and_lower_and_stay_finite(bool paper)
    {
        double[] logs = [.. new[] { 1e2, 1e6, 1e20, float.MaxValue }.Select(far => Bananas[paper].Value.LogDensity([far, -far]))];
        Assert.Equal(logs.OrderDescending().Distinct(), logs);
        Assert.All(new[] { double.MaxValue, double.MinValue, double.PositiveInfinity, double.NaN }, far => Assert.True(double.IsFinite(Bananas[paper].Value.LogDensity([far, far]))));
    }

    [Fact]
    public void Held_out_rows_stop_the_trees_on_independent_columns()
    {
        TreeFlowModel model = FitFlow(Draw(3000, rng => [rng.NextDouble(), rng.NextDouble(), rng.NextDouble()]));
        Assert.InRange(model.Flow.Trees.Length, 0, 15);
        Assert.InRange(Draw(3000, rng => [rng.NextDouble(), rng.NextDouble(), rng.NextDouble()], seed: 2).Average(row => model.LogDensity(row)), -0.03, 0);
    }

    [Fact]
    public void Weights_shape_the_margins_and_the_dependence()
    {
        double[][] rows = Draw(8000, rng => [rng.NextDouble(), rng.NextDouble()]);
        TreeFlowModel model = FitFlow(rows, weights: [.. rows.Select(row => row[0] < 0.5 && row[1] < 0.5 ? 5.0 : 1)]);
        double[][] drawn = Sample(model, 20_000);
        Assert.Equal(5.0 / 8, drawn.Average(row => row[0] < 0.5 && row[1] < 0.5 ? 1 : 0), 0.025);
        Assert.Equal(1.0 / 8, drawn.Average(row => row[0] > 0.5 && row[1] > 0.5 ? 1 : 0), 0.02);
    }

    [Fact]
    public void One_large_group_gives_the_same_model_on_any_number_of_threads()
    {
        double[][] rows = Draw(12_000, rng => [.. Banana(rng).SelectMany(value => new[] { value, Math.Sin(3 * value) + (0.2 * rng.NextNormal()) })]);
        byte[] Bytes(int threads) => ModelFile.Write(FitFlow(rows, new() { NumberOfThreads = threads, NumberOfTrees = 20 }).Write);
        Assert.Equal(Bytes(1), Bytes(3));
    }
}
