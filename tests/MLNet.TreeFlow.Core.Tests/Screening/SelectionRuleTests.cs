namespace MLNet.TreeFlow.Core.Tests;

public class SelectionRuleTests
{
    private const int Rows = 100;

    [Fact]
    public void The_two_group_sampler_matches_the_enumeration_of_all_labellings()
    {
        double[] sampled = new TwoGroupModel(2, 1, 3).NonNullProbabilities([-0.3, 0.4, 2.5, 2.9], 100_000, new(1), Synthetic.Context(new ScreeningOptions()));

        Assert.Equal([0.165713, 0.320351, 0.924713, 0.959382], sampled, (a, b) => Math.Abs(a - b) < 0.005);
    }

    [Fact]
    public void The_prefix_ends_where_the_mean_chance_of_a_false_discovery_passes_the_rate() =>
        Assert.Equal([2, 0, 3], FalseDiscoveryRule.LongestPrefix([0.95, 0.5, 1, 0.8], 0.1));

    [Fact]
    public void Cut_offs_and_p_values_count_the_draws_and_share_out_ties()
    {
        var chance = new PermutationNull([3, 1, 2, 2, 2, 0, -1, -2, 4]);

        Assert.Equal(2, chance.CutOff(0.25), 1e-6);
        Assert.Equal(0.2, chance.PValue(2, 0), 1e-12);
        Assert.Equal(0.6, chance.PValue(2, 1), 1e-12);
        Assert.Equal(1, chance.PValue(-5, 1), 1e-12);
        Assert.Equal(0.1 / Math.E, chance.PValue(5, 0.5), 1e-12);
    }

    [Fact]
    public void The_permutation_rule_lets_through_its_share_of_unrelated_slots()
    {
        // 100 are expected, with a standard deviation of 14 from the slots and the cut-off together.
        SlotScore[] scores = Screen(2000, related: 0, new() { Rule = SelectionRule.Permutation, Level = 0.05 });

        Assert.InRange(scores.Count(score => score.Selected), 55, 145);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.6)]
    public void The_false_discovery_rule_keeps_near_its_rate(double zeros)
    {
        SlotScore[] kept = [.. Enumerable.Range(1, 4).SelectMany(seed => Screen(600, 60, new() { Rule = SelectionRule.FalseDiscoveryRate, Seed = seed }, zeros)).Where(score => score.Selected)];
        int wrong = kept.Count(score => score.Slot >= 60);

        // Three standard deviations of a binomial share above the rate of 0.1.
        Assert.InRange(wrong / (double)kept.Length, 0, 0.1 + (3 * Math.Sqrt(0.09 / kept.Length)));
        Assert.InRange(kept.Length - wrong, 120, 240);
    }

    [Theory]
    [InlineData(SelectionRule.InclusionProbability)]
    [InlineData(SelectionRule.FalseDiscoveryRate)]
    public void Pure_noise_gives_next_to_nothing(SelectionRule rule) =>
        Assert.InRange(Screen(2000, related: 0, new() { Rule = rule }).Count(score => score.Selected), 1, 3);

    [Theory]
    [InlineData(SelectionRule.InclusionProbability, 4)]
    [InlineData(SelectionRule.Permutation, 4)]
    [InlineData(SelectionRule.Permutation, 200)]
    [InlineData(SelectionRule.FalseDiscoveryRate, 200)]
    public void Every_rule_finds_clear_differences_alike_on_any_number_of_threads(SelectionRule rule, int slots)
    {
        SlotScore[] On(int threads) => Screen(slots, related: 2, new() { Rule = rule, NumberOfThreads = threads }, shift: 2);
        SlotScore[] scores = On(1);

        Assert.All(scores[..2], score => Assert.True(score.Selected));
        Assert.InRange(scores.Count(score => score.Selected), 2, 2 + (slots / 25));
        Assert.Equal(scores, On(3));
    }

    private static SlotScore[] Screen(int slots, int related, ScreeningOptions options, double zeros = 0, double shift = 1)
    {
        var rng = new Rng(options.Seed ?? 1);
        double Value(int row, int slot) => rng.NextDouble() < zeros ? 0 : rng.NextNormal() + (slot < related ? shift * (row % 2) / (1 - zeros) : 0);
        Table table = Table.FromRows([.. Enumerable.Range(0, Rows).Select(row => (double[])[.. Enumerable.Range(0, slots).Select(slot => Value(row, slot)), row % 2])]);
        return SlotSelector.Fit(table.Slice(0, slots), table.Slice(slots, 1), null, options, Synthetic.Context(options));
    }
}
