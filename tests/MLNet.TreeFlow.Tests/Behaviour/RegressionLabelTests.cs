using MathNet.Numerics.Distributions;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;
using static MLNet.TreeFlow.Tests.Behaviour.Regressing;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class RegressionLabelTests
{
    private static readonly Frame Grid = At([.. Enumerable.Range(0, 51).Select(i => i / 50f)]);

    [Theory]
    [InlineData(1e-12, 0)]
    [InlineData(1e12, 0)]
    [InlineData(1, -10_000)]
    public void A_label_may_be_in_any_units(double unit, double origin)
    {
        double Converted(Random random, double x) => origin + unit * Fan(random, x);
        var (plain, converted) = (Points(1000, Fan).ToFrame().FitRegression(), Points(1000, Converted).ToFrame().FitRegression());
        var (plainRows, convertedRows) = (Points(1000, Fan, seed: 2).ToFrame(), Points(1000, Converted, seed: 2).ToFrame());

        Assert.Equal(plain.LogDensities(plainRows).Average(), converted.LogDensities(convertedRows).Average() + Math.Log(unit), 0.05);
        Assert.Equal(plain.Rmse(plainRows), converted.Rmse(convertedRows) / unit, 0.02);
        Assert.Equal(plain.Coverage(plainRows), converted.Coverage(convertedRows), 0.03);
    }

    [Fact]
    public void Counts_get_whole_quantiles_and_probabilities()
    {
        var flow = Points(2000, (random, x) => Poisson.Sample(random, 1 + 6 * x)).ToFrame().FitRegression();
        var probabilities = flow.Densities(Enumerable.Range(0, 40).Select(count => (0.5f, (float)count)).ToArray().ToFrame());

        Assert.All(flow.WithQuantiles(Percentiles).Quantiles(Grid).SelectMany(row => row), value => Assert.True(value >= 0 && float.IsInteger(value), $"{value} is not a count."));
        Assert.Equal(1, probabilities.Sum(), 0.01);
        Assert.All(Enumerable.Range(0, 10), count => Assert.Equal(Poisson.PMF(4, count), probabilities[count], 0.05));
        Assert.Equal(4, flow.Scores(At(0.5f))[0], 0.4);
    }

    [Fact]
    public void A_label_that_was_never_negative_stays_so()
    {
        static double Wait(Random random, double x) => (0.1 + x) * Exponential.Sample(random, 1);
        var flow = Points(2000, Wait).ToFrame().FitRegression();

        Assert.DoesNotContain(flow.WithQuantiles([1e-6, .. Percentiles]).Quantiles(Grid).SelectMany(row => row), value => value < 0);
        Assert.InRange(flow.Coverage(Points(3000, Wait, seed: 2).ToFrame()), 0.87, 0.93);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void With_70_percent_zeros_the_median_is_exactly_0_and_no_quantile_is_negative(int seed)
    {
        var flow = Points(2000, (random, x) => random.Chance(0.7) ? 0 : (1 + 4 * x) * Gamma.Sample(random, 2, 1), seed).ToFrame().FitRegression();

        Assert.All(flow.Quantiles(Grid), quantiles => Assert.Equal(0, quantiles[1]));
        Assert.DoesNotContain(flow.WithQuantiles([1e-6, .. Percentiles]).Quantiles(Grid).SelectMany(row => row), value => value < 0);
        Assert.Equal(0.7, flow.Densities(Grid.With("Label", new float[51])).Average(), 0.04);
        Assert.Equal(0.3 * 3 * 2, flow.Scores(Grid).Average(), 0.3);
    }

    [Fact]
    public void The_chance_of_a_zero_follows_the_features()
    {
        var flow = Points(2000, (random, x) => random.Chance(x) ? 0 : Gamma.Sample(random, 2, 1)).ToFrame().FitRegression();
        float[] xs = [0.15f, 0.5f, 0.85f];

        Assert.All(xs.Zip(flow.Cdfs(At(xs).With("Label", new float[3]))), pair => Assert.Equal(pair.First, pair.Second, 0.1));
    }

    [Fact]
    public void A_constant_label_is_predicted_exactly()
    {
        var flow = Points(100, (_, _) => 2.5).ToFrame().FitRegression();

        Assert.Equal([2.5f, 2.5f, 2.5f], flow.Quantiles(At(0.5f))[0]);
        Assert.Equal(2.5, flow.Scores(At(0.5f))[0], 1e-4);
    }

    [Fact]
    public void Weights_count()
    {
        // Half of the rows lie about 4 higher, and have nine tenths of the weight.
        var points = Points(2000, (random, x) => x + (random.Chance(0.5) ? 4 : 0) + 0.3 * random.Gaussian());
        var flow = points.ToFrame().With(Fitting.Weight, Array.ConvertAll(points, point => point.Y - point.X > 2 ? 9f : 1f)).FitRegression();

        Assert.Equal(0.5 + 0.9 * 4, flow.Scores(Grid).Average(), 0.15);
        Assert.Equal(0.1, flow.Model.Predict([0.5f]).CumulativeDistribution(2.5), 0.04);
    }
}
