using MathNet.Numerics.Distributions;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>Discrete, repeated and missing values carry a probability. A spike would score far above it.</summary>
public class ProbabilityTests
{
    private const int Rows = 3000;

    [Fact]
    public void Counts_have_their_probabilities()
    {
        var flow = Frame.Of(Draw(Rows, random => Poisson.Sample(random, 4))).FitDensity();

        var probabilities = flow.Densities(Frame.Of([.. Enumerable.Range(0, 10)]));
        for (int count = 0; count < probabilities.Length; count++)
            AssertRate(Poisson.PMF(4, count), probabilities[count], Rows);
    }

    [Fact]
    public void Whole_numbers_of_a_wide_range_have_probabilities_whether_seen_or_not()
    {
        var flow = Frame.Of(Draw(Rows, random => random.Next(20_000))).FitDensity();

        var logDensities = flow.LogDensities(Frame.Of([.. Enumerable.Range(0, 20_000)]));
        Assert.Equal(1, logDensities.Sum(value => Math.Exp(value)), 0.05);
        Assert.Equal(-Math.Log(20_000), logDensities.Average(), 0.1);
    }

    [Theory]
    [InlineData(0, 0.8)]
    [InlineData(50, 0.15)]
    [InlineData(20, 0.3)]
    [InlineData(double.NaN, 0.25)]
    public void A_repeated_or_missing_value_has_its_probability_and_the_density_has_the_rest(double repeated, double rate)
    {
        var flow = Frame.Of(Draw(Rows, random => random.Chance(rate) ? repeated : 50 * random.NextDouble())).FitDensity();

        const double step = 0.01;
        double probability = flow.Densities(Frame.Of(repeated))[0];
        double rest = step * flow.Densities(Frame.Of([.. Enumerable.Range(-5000, 15_000).Select(i => (i + 0.5) * step)])).Sum();
        AssertRate(rate, probability, Rows);
        Assert.Equal(1, probability + rest, 0.02);
        AssertRate(rate, flow.Sample(10 * Rows, seed: 1).Read<double>().Share(repeated.Equals), Rows);
    }

    [Fact]
    public void Whether_a_value_is_missing_can_depend_on_another_column()
    {
        var rows = Draw(Rows, random => random.Chance(0.5) ? [0, random.Chance(0.9) ? double.NaN : random.Gaussian()] : new[] { 1, random.Chance(0.1) ? double.NaN : random.Gaussian() });

        var probabilities = Frame.OfRows(rows).FitDensity().Densities(Frame.OfRows([0, double.NaN], [1, double.NaN]));
        Assert.Equal(0.45, probabilities[0], 0.05);
        Assert.Equal(0.05, probabilities[1], 0.03);
    }

    [Theory]
    [InlineData(200, 0.2)]
    [InlineData(Rows, 0.08)]
    public void The_probabilities_of_a_small_discrete_table_sum_to_1(int rows, double totalVariation)
    {
        static Frame Table((int Size, int Count, bool Flag)[] cells) => new Frame()
            .With("Size", Array.ConvertAll(cells, cell => "SML"[cell.Size].ToString()))
            .With("Count", Array.ConvertAll(cells, cell => cell.Count))
            .With("Flag", Array.ConvertAll(cells, cell => cell.Flag));

        var train = Draw(rows, random =>
        {
            int size = random.Skewed(), count = Binomial.Sample(random, 0.2 + 0.3 * size, 3);
            return (size, count, random.Chance(0.1 + 0.25 * count));
        });
        var all = (from size in Enumerable.Range(0, 3) from count in Enumerable.Range(0, 4) from flag in new[] { false, true } select (size, count, flag)).ToArray();
        var probabilities = Table(train).FitDensity().Densities(Table(all));

        Assert.Equal(1, probabilities.Sum(), 0.02);
        Assert.InRange(all.Zip(probabilities, (cell, p) => Math.Abs(p - train.Share(cell.Equals))).Sum() / 2, 0, totalVariation);
    }

    [Fact]
    public void A_row_with_discrete_values_scores_the_same_wherever_and_whenever_it_comes()
    {
        var rows = Draw(500, random => new[] { random.Next(3), random.Chance(0.8) ? 0 : random.NextDouble(), random.Chance(0.3) ? double.NaN : random.Gaussian() });
        var (data, reversed) = (Frame.OfRows(rows), Frame.OfRows([.. Enumerable.Reverse(rows)]));
        var (flow, detector) = (data.FitDensity(), data.FitDetector());

        Assert.Equal(flow.LogDensities(data), Enumerable.Reverse(flow.LogDensities(reversed)));
        Assert.Equal(detector.Scores(data), Enumerable.Reverse(detector.Scores(reversed)));
        Assert.Single(flow.LogDensities(Frame.OfRows(Draw(100, _ => new[] { 1, 0, double.NaN }))).Distinct());
    }
}
