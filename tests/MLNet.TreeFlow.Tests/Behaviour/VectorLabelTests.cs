using MathNet.Numerics.Statistics;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;
using static MLNet.TreeFlow.Tests.Behaviour.Regressing;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class VectorLabelTests
{
    private const double Correlation = 0.8;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Draws_follow_the_features_and_each_other(bool chain)
    {
        var flow = Fit(Table(1500, Drifting), new ConditionalTreeFlowOptions { ChainLabels = chain, NumberOfRotations = 4 });
        var rows = At([.. Enumerable.Repeat(0.75f, 2000)]);
        var drawn = flow.Sample(rows, seed: 1).Read<float[]>("Label");
        var (first, second) = (Array.ConvertAll(drawn, row => (double)row[0]), Array.ConvertAll(drawn, row => (double)row[1]));

        Assert.Equal(7.5, first.Median(), 0.25);
        Assert.Equal(-3.75, second.Median(), 0.25);
        Assert.Equal(6 / Math.PI * Math.Asin(Correlation / 2), MathNet.Numerics.Statistics.Correlation.Spearman(first, second), 0.1);
        Assert.Equal(drawn, flow.Sample(rows, seed: 1).Read<float[]>("Label"));
        Assert.NotEqual(drawn, flow.Sample(rows, seed: 2).Read<float[]>("Label"));
    }

    [Fact]
    public void A_reading_that_is_ordinary_overall_is_odd_in_the_wrong_context()
    {
        var flow = Fit(Table(1500, Drifting));
        var usual = flow.LogDensities(Table(1000, Drifting, seed: 2));
        var scores = flow.LogDensities(At(0.8f, 0.2f).WithVector<float>("Label", [[8, -4], [8, -4]]));

        AssertAbove(usual.Median(), scores[0]);
        Assert.InRange(usual.Share(score => score < scores[1]), 0, 0.005);

        // Minus the entropy of the true law. Ignoring the correlation would lose 0.51.
        Assert.InRange(-Math.Log(Math.Tau * Math.E * Math.Sqrt(1 - Correlation * Correlation)) - usual.Average(), -0.1, 0.2);
    }

    [Fact]
    public void Drawn_counts_and_zeros_keep_their_kinds()
    {
        static double[] Claims(Random random, double x)
        {
            int count = MathNet.Numerics.Distributions.Poisson.Sample(random, 0.2 + x);
            return [count, count * Math.Exp(0.3 * random.Gaussian())];
        }

        var data = Table(1500, Claims);
        var drawn = Fit(data).Sample(data, seed: 1).Read<float[]>("Label");

        Assert.All(drawn, row => Assert.True(float.IsInteger(row[0]) && row[0] >= 0 && row[1] >= 0, $"({row[0]}, {row[1]}) is not a count and a cost."));
        AssertAbove(0.95, drawn.Share(row => row[0] == 0 == (row[1] == 0)));
    }

    private static double[] Drifting(Random random, double x)
    {
        var noise = random.Pair(Correlation);
        return [10 * x + noise[0], -5 * x + noise[1]];
    }

    private static Frame Table(int count, Func<Random, double, double[]> law, int seed = 1)
    {
        var rows = Draw(count, random =>
        {
            float x = random.NextSingle();
            return (X: x, Label: Array.ConvertAll(law(random, x), value => (float)value));
        }, seed);
        return At(Array.ConvertAll(rows, row => row.X)).WithVector("Label", Array.ConvertAll(rows, row => row.Label));
    }

    private static TreeFlowConditionalDensityTransformer Fit(IDataView data, ConditionalTreeFlowOptions options = null) =>
        new MLContext(1).Transforms.TreeFlowConditionalDensity(options: options).Fit(data);
}
