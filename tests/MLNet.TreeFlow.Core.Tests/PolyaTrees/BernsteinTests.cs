using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow.Core.Tests;

public class BernsteinTests
{
    [Fact]
    public void The_sampler_reaches_the_worked_predictive_density()
    {
        var chain = new BernsteinChain([(0.1, 1), (0.15, 1), (0.3, 1)], depth: 2, fixedA: 2, new Rng(1));
        double[] points = [0.1, 0.5, 0.9];
        var means = new double[3];

        for (int sweep = 0; sweep < 40_000; sweep++)
        {
            chain.Sweep();
            double[] polynomial = chain.Polynomial;
            means = [.. means.Zip(points, (mean, point) => mean + (BernsteinTree.Density(polynomial, point) / 40_000))];
        }

        Assert.Equal([1.328543, 0.978441, 0.711127], means, (a, b) => Math.Abs(a - b) < 0.012);
    }

    [Fact]
    public void The_polynomial_is_the_mixture_of_Beta_laws()
    {
        var weights = new double[16];
        BernsteinTree.DrawWeights(new double[16], 2, rootStops: true, new Rng(1), weights);
        double Mixture(Func<double, double, double, double> law, double point) =>
            Enumerable.Range(1, 15).Sum(node => weights[node] * law(node - (1 << int.Log2(node)) + 1, (2 << int.Log2(node)) - node, point));

        double[] polynomial = BernsteinTree.ToPolynomial(weights);

        Assert.All((double[])[0.001, 0.3, 0.8], point => Assert.Equal(Mixture(Beta.PDF, point), BernsteinTree.Density(polynomial, point), 1e-10));
        Assert.All((double[])[0, 0.3, 1], point => Assert.Equal(Mixture(Beta.CDF, point), BernsteinTree.Cdf(polynomial, point), 1e-10));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.7, 1)]
    [InlineData(0, 2.2)]
    public void The_evidence_is_near_the_mean_likelihood_under_the_prior(double shift, double spread)
    {
        var rng = new Rng(3);
        int[] classes = [.. Enumerable.Range(0, 80).Select(row => row % 2)];
        double[] values = Array.ConvertAll(classes, label => (label * shift) + ((label == 1 ? spread : 1) * rng.NextNormal()));
        double[] ranks = Array.ConvertAll(values, value => (values.Count(other => other < value) + 0.5) / values.Length);
        var weights = new double[8];
        double[][] draws = [.. Enumerable.Range(0, 20_000).Select(_ =>
        {
            BernsteinTree.DrawWeights(new double[8], BernsteinDirections.MeanScale, rootStops: false, rng, weights);
            return BernsteinTree.ToPolynomial(weights);
        })];
        double LogEvidence(Func<int, bool> takes) =>
            Softmax.LogMean(Array.ConvertAll(draws, draw => ranks.Where((_, row) => takes(classes[row])).Sum(rank => Math.Log(BernsteinTree.Density(draw, rank)))));

        double exact = LogEvidence(label => label == 0) + LogEvidence(label => label == 1) - LogEvidence(_ => true);

        // The normal approximation understates strong evidence by up to a quarter.
        Assert.Equal(exact, new BernsteinEvidence().LogBayesFactorByLevel(values, classes)[1], Math.Max(0.6, exact / 4));
    }

    [Fact]
    public void A_difference_of_spread_shows_from_the_second_scale()
    {
        var rng = new Rng(1);
        int[] classes = [.. Enumerable.Range(0, 600).Select(row => row % 2)];

        double[] scales = new BernsteinEvidence().LogBayesFactorByLevel(Array.ConvertAll(classes, label => (1 + label) * rng.NextNormal()), classes);

        Assert.InRange(scales[0], -5, 0);
        Assert.InRange(scales[1], 15, 100);
    }
}
