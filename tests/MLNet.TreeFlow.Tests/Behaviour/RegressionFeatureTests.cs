using static MLNet.TreeFlow.Tests.Behaviour.Laws;
using static MLNet.TreeFlow.Tests.Behaviour.Regressing;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class RegressionFeatureTests
{
    private const double Noise = 0.3;

    private static readonly Dictionary<string, Func<Random, (float[] Features, double Mean)>> Tables = new()
    {
        ["tiny"] = random => Line(random, x => [1e-20f * x]),
        ["huge"] = random => Line(random, x => [1e20f * x]),
        ["far from zero"] = random => Line(random, x => [1e6f + 100 * x]),
        ["of very different sizes"] = random => Line(random, x => [1e-6f * x, 1e9f * random.NextSingle()]),
        ["spread over many orders"] = random => Line(random, x => [MathF.Exp(30 * x)]),
        ["constant"] = random => Line(random, x => [7, x, 0]),
        ["repeated"] = random => Line(random, x => [x, x, -2 * x]),
        ["always NaN"] = random => Line(random, x => [float.NaN, x]),
        ["NaN with a meaning"] = random => random.Chance(0.2) ? ([float.NaN], -2) : Line(random, x => [x]),
        ["one-hot"] = random => OneHot(random, 8),
    };

    public static TheoryData<string> Names => [.. Tables.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Features_need_no_preparation(string name)
    {
        var flow = Table(1000, Tables[name], seed: 1).FitRegression();
        var fresh = Table(2000, Tables[name], seed: 2);

        // Ignoring the features would triple the error.
        Assert.InRange(flow.Rmse(fresh), 0.9 * Noise, 1.15 * Noise);
        Assert.InRange(flow.Coverage(fresh), 0.86, 0.94);
        AssertFinite(flow.LogDensities(fresh));
    }

    [Fact]
    public void Sparse_features_equal_dense_ones()
    {
        var (dense, sparse) = (Table(600, random => OneHot(random, 20), seed: 1), Table(600, random => OneHot(random, 20), seed: 1, sparse: true));

        Assert.Equal(dense.FitRegression().Quantiles(dense), sparse.FitRegression().Quantiles(sparse));
    }

    [Fact]
    public void Features_that_never_vary_give_the_distribution_of_the_label()
    {
        var quantiles = Table(2000, _ => ([1, float.NaN], 5), seed: 1).FitRegression().Quantiles(Table(1, _ => ([1, float.NaN], 5), seed: 1))[0];

        Assert.All(quantiles.Zip([-1.645, 0, 1.645]), pair => Assert.Equal(5 + Noise * pair.Second, pair.First, 0.06));
    }

    [Fact]
    public void Useless_features_do_not_narrow_the_intervals()
    {
        static (float[], double) Padded(Random random) => Line(random, x => [x, .. Enumerable.Range(0, 40).Select(_ => random.NextSingle())]);

        Assert.InRange(Table(400, Padded, seed: 1).FitRegression().Coverage(Table(2000, Padded, seed: 2)), 0.85, 0.95);
    }

    [Fact]
    public void Repeated_rows_do_not_narrow_the_intervals()
    {
        // As after a join that matches every row twice.
        static (float[], double) Padded(Random random) => Line(random, x => [x, .. Enumerable.Range(0, 5).Select(_ => random.NextSingle())]);

        Assert.InRange(Table(500, Padded, seed: 1, copies: 2).FitRegression().Coverage(Table(2000, Padded, seed: 2)), 0.85, 0.95);
    }

    private static (float[], double) Line(Random random, Func<float, float[]> features)
    {
        float x = random.NextSingle();
        return (features(x), 3 * x);
    }

    private static (float[], double) OneHot(Random random, int categories)
    {
        int category = random.Next(categories);
        return ([.. Enumerable.Range(0, categories).Select(slot => slot == category ? 1f : 0f)], category % 3);
    }

    private static Frame Table(int count, Func<Random, (float[] Features, double Mean)> law, int seed, bool sparse = false, int copies = 1)
    {
        var rows = Draw(count, random => (Row: law(random), Error: Noise * random.Gaussian()), seed).SelectMany(row => Enumerable.Repeat(row, copies)).ToArray();
        return new Frame()
            .WithVector("Features", Array.ConvertAll(rows, row => row.Row.Features), sparse: sparse)
            .With("Label", Array.ConvertAll(rows, row => (float)(row.Row.Mean + row.Error)));
    }
}
