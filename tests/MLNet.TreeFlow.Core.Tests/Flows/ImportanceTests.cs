using MathNet.Numerics.Distributions;
using static MLNet.TreeFlow.Core.Tests.Synthetic;

namespace MLNet.TreeFlow.Core.Tests;

/// <summary>The three scenarios of Awaya and Ma (2024), §3.3.</summary>
public class ImportanceTests
{
    private static double[] Importance(Func<Rng, double[]> row, bool paper = false) =>
        [.. FitFlow(Draw(10_000, row), new() { DefaultColumnKind = ColumnKind.Continuous, UsePaperAlgorithm = paper }).FeatureImportance];

    private static IEnumerable<double> Copula(Rng rng, int count, double correlation)
    {
        double shared = Math.Sqrt(correlation) * rng.NextNormal();
        return [.. Enumerable.Range(0, count).Select(_ => Normal.CDF(0, 1, shared + (Math.Sqrt(1 - correlation) * rng.NextNormal())))];
    }

    private static void AssertRising(IEnumerable<double> values) => Assert.Equal(values.Order(), values);

    [Fact]
    public void Margins_farther_from_uniform_matter_more()
    {
        // Jöhnk's method, in logs because the powers underflow.
        static double SymmetricBeta(Rng rng, double shape)
        {
            while (true)
            {
                double a = Math.Log(rng.NextDouble()) / shape, b = Math.Log(rng.NextDouble()) / shape;
                if (Math.Exp(a) + Math.Exp(b) <= 1)
                    return 1 / (1 + Math.Exp(b - a));
            }
        }

        double[] importance = Importance(rng => [.. Enumerable.Range(0, 10).Select(j => SymmetricBeta(rng, Math.Pow(2, -j)))]);
        Assert.Equal(1, importance.Sum(), 1e-9);
        Assert.InRange(importance[0], 0, 0.005);
        AssertRising(importance);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void More_strongly_correlated_pairs_matter_more(bool paper)
    {
        double[][] pairs = [.. Importance(rng => [.. new[] { 0.1, 0.3, 0.5, 0.7, 0.9 }.SelectMany(rho => Copula(rng, 2, rho))], paper).Chunk(2)];
        AssertRising(pairs.Select(pair => pair.Sum()));
        Assert.InRange(pairs[^1][0] / pairs[^1][1], 0.5, 2);
    }

    [Fact]
    public void Columns_in_larger_groups_matter_more()
    {
        double[] importance = Importance(rng => [.. Enumerable.Range(1, 4).SelectMany(size => Copula(rng, size, 0.9))]);
        AssertRising([importance[0], importance[1..3].Average(), importance[3..6].Average(), importance[6..].Average()]);
    }
}
