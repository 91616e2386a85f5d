using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>What training never saw scores as unusual, and stays finite.</summary>
public class UnseenValueTests
{
    private const int Rows = 1000;

    [Theory]
    [InlineData("purple")]
    [InlineData("")]
    public void A_new_category_is_unusual(string unseen) => AssertUnusual(random => new[] { "red", "green", "blue" }[random.Skewed()], "green", unseen);

    [Fact]
    public void The_first_true_is_unusual() => AssertUnusual(_ => false, false, true);

    [Fact]
    public void The_first_NaN_is_unusual() => AssertUnusual(random => random.Gaussian(), 0.5, double.NaN);

    [Theory]
    [InlineData(7, 8)]
    [InlineData(0, -1e-3)]
    [InlineData(2.5, 2.5001)]
    [InlineData(2.5, 1e300)]
    [InlineData(2.5, double.NaN)]
    [InlineData(double.NaN, 0)]
    public void A_departure_from_a_constant_column_is_unusual(double constant, double unseen) => AssertUnusual(_ => constant, constant, unseen);

    [Theory]
    [InlineData(2.5)]
    [InlineData(2.01)]
    [InlineData(-3)]
    [InlineData(40)]
    [InlineData(double.NaN)]
    public void A_fraction_or_a_new_value_in_a_column_of_whole_numbers_is_unusual(double unseen) => AssertUnusual(random => (double)random.Next(6), 2, unseen);

    private static void AssertUnusual<T>(Func<Random, T> law, T usual, T unseen)
    {
        var data = new Frame().With("Other", Draw(Rows, random => random.Gaussian(), seed: 2)).With("X", Draw(Rows, law));
        var probes = new Frame().With("Other", [0.1, 0.1]).With("X", [usual, unseen]);
        var (flow, detector) = (data.FitDensity(), data.FitDetector());

        var logDensities = flow.LogDensities(probes);
        AssertFinite(logDensities);
        AssertAbove(logDensities[1], flow.LogDensities(data).Order().ElementAt(Rows / 100));
        AssertFinite(detector.Scores(probes));
        Assert.Equal([false, true], detector.Flags(probes));
        var contributions = detector.Contributions(probes)[1];
        AssertFinite(contributions);
        AssertAbove(contributions[0], contributions[1]);
    }
}
