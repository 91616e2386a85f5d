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
    [MemberData(nameof(Names))]
    public void Quantiles_invert_the_cdf_and_are_the_same_alone_or_together(string name)
    {
        ConditionalTreeFlowModel model = Models[name].Value;
        foreach (double x in new[] { 0.1, 0.5, 0.95 })
        {
            var quantiles = new double[Percentiles.Length];
            model.QuantilesOf(model.State(x), Percentiles, quantiles);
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
