using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class FalseAlarmTests
{
    private static readonly Frame Data = Customers(5000, seed: 1), Fresh = Customers(10_000, seed: 2);
    private static readonly Lazy<TreeFlowAnomalyTransformer> Detector = new(() => Data.FitDetector());

    [Fact]
    public void A_rate_of_1_percent_flags_about_1_percent_of_fresh_rows_of_mixed_kinds() =>
        Assert.InRange(Detector.Value.Flags(Fresh).Share(), 0.005, 0.016);

    [Fact]
    public void The_p_values_of_fresh_rows_are_uniform()
    {
        var pValues = Detector.Value.PValues(Fresh);

        Assert.All(pValues, p => Assert.InRange(p, 0, 1));
        foreach (double level in new[] { 0.05, 0.25, 0.5, 0.9 })
            AssertRate(level, pValues.Share(p => p <= level), rows: 2000);
    }

    [Fact]
    public void P_values_come_from_held_out_rows()
    {
        // Few rows in many columns are fitted far better than fresh ones, so p-values from the fitted rows would be much too small.
        static Frame Wide(int rows, int seed) => Frame.OfRows(Draw(rows, random => Enumerable.Range(0, 10).SelectMany(_ => random.Pair(0.7)).ToArray(), seed));
        var shares = Enumerable.Range(1, 4).Select(seed => Wide(150, seed).FitDetector(falseAlarmRate: 0.1).Flags(Wide(500, 100 + seed)).Share());

        Assert.InRange(shares.Average(), 0.05, 0.15);
    }

    [Fact]
    public void A_higher_score_never_has_a_higher_p_value_and_the_label_is_the_p_value_cut_at_the_rate()
    {
        var rows = Detector.Value.Scores(Fresh).Zip(Detector.Value.PValues(Fresh), Detector.Value.Flags(Fresh)).Order().ToArray();

        Assert.All(rows.Zip(rows.Skip(1)), pair => Assert.InRange(pair.Second.Second, 0, pair.First.Second));
        Assert.All(rows.Where(row => row.Second != 0.01f), row => Assert.Equal(row.Second < 0.01f, row.Third));
    }

    [Fact]
    public void Another_rate_changes_only_the_labels_and_equals_fitting_at_that_rate()
    {
        var (data, fresh) = (Customers(1000, seed: 1), Customers(2000, seed: 2));
        var strict = data.FitDetector();
        var before = strict.Flags(fresh);
        var loose = strict.WithFalseAlarmRate(0.1);

        AssertRate(0.1, loose.Flags(fresh).Share(), rows: 600);
        Assert.Equal(data.FitDetector(falseAlarmRate: 0.1).Flags(fresh), loose.Flags(fresh));
        Assert.Equal(strict.Scores(fresh), loose.Scores(fresh));
        Assert.Equal(strict.PValues(fresh), loose.PValues(fresh));
        Assert.Equal(before, strict.Flags(fresh));
    }

    [Fact]
    public void Tied_scores_do_not_raise_the_false_alarm_rate()
    {
        static Frame Discrete(int seed) => Frame.OfRows(Draw(2000, random => new[] { random.Skewed(), random.Next(2) }, seed));

        Assert.InRange(Discrete(1).FitDetector().Flags(Discrete(2)).Share(), 0, 0.01);
    }

    [Theory]
    [InlineData(50, 0.001, true)]
    [InlineData(50, 0.2, false)]
    public void Too_few_rows_for_the_rate_are_reported(int rows, double rate, bool reported)
    {
        var data = Frame.Of(Draw(rows, random => random.Gaussian()));

        Assert.Equal(reported, WarnsOfTheRate(ml => data.FitDetector(rate, ml)));
        Assert.Equal(reported, WarnsOfTheRate(ml => data.FitDetector(0.3, ml).WithFalseAlarmRate(rate)));
    }

    private static bool WarnsOfTheRate(Action<MLContext> act)
    {
        var ml = new MLContext(1);
        var warnings = ml.Warnings();
        act(ml);
        return warnings.Any(warning => warning.Contains("rate", StringComparison.OrdinalIgnoreCase) && warning.Contains("rows", StringComparison.Ordinal));
    }
}
