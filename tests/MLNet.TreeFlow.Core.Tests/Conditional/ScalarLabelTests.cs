using MathNet.Numerics.Distributions;
using static MLNet.TreeFlow.Core.Tests.ConditionalFits;
using static MLNet.TreeFlow.Core.Tests.Synthetic;

namespace MLNet.TreeFlow.Core.Tests;

public class ScalarLabelTests
{
    private static readonly double[] Percentiles = [.. Enumerable.Range(1, 99).Select(i => i / 100.0)];

    private static readonly Dictionary<string, Lazy<ConditionalTreeFlowModel>> Models = new()
    {
        ["default"] = new(() => Fit(Draw(2000, Forked))),
        ["trees alone"] = new(() => Fit(Draw(2000, Forked), options: new() { UseLocationAndScale = false })),
        ["paper"] = new(() => Fit(Draw(500, Forked), options: new() { UsePaperAlgorithm = true, NumberOfTrees = 15, SplitClassifiers = [SplitClassifier.LogisticRegression(3), SplitClassifier.NeuralNetwork(3, 1)] })),
        ["positive"] = new(() => Fit(Draw(1500, rng => rng.NextDouble() is var x ? [x, Math.Abs(x * rng.NextNormal())] : null))),
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    /// <summary>Two modes at ±2, of which the upper has probability x.</summary>
    private static double[] Forked(Rng rng)
    {
        double x = rng.NextDouble();
        return [x, (rng.NextDouble() < x ? 2 : -2) + (0.5 * rng.NextNormal())];
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_density_integrates_to_one_and_to_the_cdf_and_the_mean(string name)
    {
        PredictiveDistribution distribution = Models[name].Value.Predict([0.7]);
        var masses = WholeLine(40_000).Select(point => (point.X, Mass: point.Width * distribution.Density(point.X))).ToArray();
        Assert.Equal(1, masses.Sum(point => point.Mass), 2e-3);
        Assert.Equal(masses.Where(point => point.X <= 0.4).Sum(point => point.Mass), distribution.CumulativeDistribution(0.4), 2e-3);
        Assert.Equal(masses.Sum(point => point.X * point.Mass), distribution.Mean, 0.04 * distribution.StdDev);
    }

    [Theory]
    [InlineData("rare mode")]
    [InlineData("skewed")]
    [InlineData("counts")]
    public void The_moments_are_those_of_a_fine_grid_of_quantiles(string law)
    {
        const int Points = 200_000;
        double Label(Rng rng, double x) => law switch
        {
            "rare mode" => rng.NextDouble() < 0.005 + (0.03 * x) ? 1000 + (50 * rng.NextNormal()) : 10 + (2 * rng.NextNormal()),
            "skewed" => Math.Exp(x + (1.3 * rng.NextNormal())),
            _ => Math.Round(20 * x + (0.4 * rng.NextNormal())),
        };
        ConditionalTreeFlowModel model = Fit(Draw(3000, rng => rng.NextDouble() is var x ? [x, Label(rng, x)] : null));
        double[] grid = [.. Enumerable.Range(0, Points).Select(i => Math.Clamp((i + 0.5) / Points, 6e-4, 1 - 6e-4))];
        var quantiles = new double[Points];
        foreach (double x in Enumerable.Range(1, 9).Select(i => i / 10.0))
        {
            ((IRowDistributions)model).QuantilesOf(model.State(x), grid, quantiles);
            double mean = quantiles.Average();
            double deviation = Math.Sqrt(quantiles.Average(value => (value - mean) * (value - mean)));
            PredictiveDistribution distribution = model.Predict([x]);
            Assert.Equal(mean, distribution.Mean, 0.005 * quantiles.Average(value => Math.Abs(value - mean)));
            Assert.Equal(deviation, distribution.StdDev, 0.01 * deviation);
        }
    }

    [Theory]
    [InlineData("default", double.NaN)]
    [InlineData("default", 4)]
    [InlineData("trees alone", double.NaN)]
    [InlineData("positive", double.NaN)]
    [InlineData("positive", -3)]
    public void A_widened_distribution_is_still_one(string name, double x)
    {
        PredictiveDistribution distribution = Models[name].Value.Predict([x]);
        var masses = WholeLine(8000).Select(point => (point.X, Mass: point.Width * distribution.Density(point.X))).ToArray();
        Assert.Equal(1, masses.Sum(point => point.Mass), 5e-3);
        Assert.Equal(masses.Where(point => point.X <= 0.4).Sum(point => point.Mass), distribution.CumulativeDistribution(0.4), 5e-3);
        Assert.All(Percentiles, p => Assert.Equal(p, distribution.CumulativeDistribution(distribution.InverseCumulativeDistribution(p)), 1e-4));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Quantiles_invert_the_cdf_and_are_the_same_alone_or_together(string name)
    {
        ConditionalTreeFlowModel model = Models[name].Value;
        foreach (double x in new[] { 0.1, 0.5, 0.95 })
        {
            var quantiles = new double[Percentiles.Length];
            ((IRowDistributions)model).QuantilesOf(model.State(x), Percentiles, quantiles);
            PredictiveDistribution distribution = model.Predict([x]);
            Assert.Equal(Percentiles.Select(distribution.InverseCumulativeDistribution), quantiles);
            Assert.All(Percentiles.Zip(quantiles), pair => Assert.Equal(pair.First, distribution.CumulativeDistribution(pair.Second), 1e-8));
        }
    }

    [Theory]
    [InlineData("default")]
    [InlineData("trees alone")]
    public void Two_modes_whose_weights_follow_the_feature_are_learned(string name)
    {
        ConditionalTreeFlowModel model = Models[name].Value;
        double gap = Draw(4000, Forked, seed: 2).Average(row =>
            Math.Log((row[0] * Normal.PDF(2, 0.5, row[1])) + ((1 - row[0]) * Normal.PDF(-2, 0.5, row[1]))) - model.LogDensity([row[0]], [row[1]]));
        Assert.InRange(gap, 0, 0.08);
    }

    [Theory]
    [InlineData(0.4)]
    [InlineData(12)]
    public void Counts_have_probabilities_that_sum_to_one_and_to_the_cdf(double rate)
    {
        ConditionalTreeFlowModel model = Fit(Draw(2000, rng => rng.NextDouble() is var x ? [x, Poisson.Sample(new Random(rng.Next(int.MaxValue)), rate * (0.2 + x))] : null));
        PredictiveDistribution distribution = model.Predict([0.6]);
        double[] masses = [.. Enumerable.Range(0, 300).Select(count => distribution.Density(count))];
        Assert.Equal(1, masses.Sum(), 2e-3);
        Assert.Equal(0.8 * rate, distribution.Mean, 0.12 * rate);
        Assert.All(Percentiles, p =>
        {
            int quantile = (int)distribution.InverseCumulativeDistribution(p);
            Assert.InRange(p, masses[..quantile].Sum() - 1e-4, masses[..(quantile + 1)].Sum() + 1e-4);
            Assert.Equal(masses[..(quantile + 1)].Sum(), distribution.CumulativeDistribution(quantile), 1e-4);
        });
    }

    [Fact]
    public void An_atom_inside_the_range_is_a_step_in_the_cdf_and_a_shelf_in_the_quantiles()
    {
        ConditionalTreeFlowModel model = Fit(Draw(3000, rng => rng.NextDouble() is var x ? [x, rng.NextDouble() < x ? 0 : rng.NextNormal()] : null));
        PredictiveDistribution distribution = model.Predict([0.4]);
        double below = distribution.CumulativeDistribution(-1e-12), upTo = distribution.CumulativeDistribution(0);
        Assert.Equal(0.4, upTo - below, 0.06);
        Assert.Equal(upTo - below, distribution.Density(0), 1e-9);
        Assert.All(Percentiles, p => Assert.Equal(p < below ? -1 : p <= upTo ? 0 : 1, Math.Sign(distribution.InverseCumulativeDistribution(p))));
    }
}
