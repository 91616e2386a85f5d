using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class ExplanationTests
{
    private static readonly string[] Names = ["speed", "noise", "height", "weight", "age", "fuel"];
    private static readonly Lazy<TreeFlowAnomalyTransformer> Detector = new(() => Table(Draw(2000, Ordinary)).FitDetector());

    [Fact]
    public void Contributions_carry_the_slot_names() => Assert.Equal(Names, Detector.Value.ContributionNames(Table(Draw(1, Ordinary))));

    [Fact]
    public void Contributions_of_columns_given_by_name_carry_those_names()
    {
        var data = Customers(200, seed: 1);

        Assert.Equal(data.Schema.Select(column => column.Name), data.FitDetector().ContributionNames(data));
    }

    [Theory]
    [InlineData(0, 6)]
    [InlineData(1, -6)]
    [InlineData(2, 6)]
    [InlineData(3, -6)]
    [InlineData(4, 1000)]
    [InlineData(5, 6)]
    [InlineData(5, -1000)]
    public void A_shifted_feature_of_an_ordinary_row_ranks_first(int feature, double shift)
    {
        var rows = Draw(100, Ordinary, seed: 2);
        Array.ForEach(rows, row => row[feature] += shift);

        AssertAbove(0.95, Detector.Value.Flags(Table(rows)).Share());
        AssertAbove(0.95, Detector.Value.Contributions(Table(rows)).Share(contributions => Ranking(contributions).First() == feature));
    }

    [Theory]
    [InlineData(0, 5, 1.2, 1.2)]
    [InlineData(0, 5, -1.2, -1.2)]
    [InlineData(2, 3, 1.2, -1.2)]
    [InlineData(2, 3, -1.2, 1.2)]
    public void Two_correlated_features_that_are_only_jointly_odd_rank_first(int first, int second, double firstValue, double secondValue)
    {
        var rows = Draw(100, Ordinary, seed: 2);
        Array.ForEach(rows, row => (row[first], row[second]) = (firstValue, secondValue));

        AssertAbove(0.9, Detector.Value.Flags(Table(rows)).Share());
        AssertAbove(0.9, Detector.Value.Contributions(Table(rows)).Share(contributions => Ranking(contributions).Take(2).Order().SequenceEqual([first, second])));
    }

    /// <summary>Standard normal features. Speed goes against fuel, and height with weight.</summary>
    private static double[] Ordinary(Random random)
    {
        var (drive, body) = (random.Pair(-0.95), random.Pair(0.95));
        return [drive[0], random.Gaussian(), body[0], body[1], random.Gaussian(), drive[1]];
    }

    private static Frame Table(double[][] rows) => new Frame().WithVector("Features", rows, slotNames: Names);

    private static IEnumerable<int> Ranking(float[] contributions) => Enumerable.Range(0, contributions.Length).OrderByDescending(i => contributions[i]);
}
