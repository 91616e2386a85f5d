using static MLNet.TreeFlow.Core.Tests.Synthetic;

namespace MLNet.TreeFlow.Core.Tests;

public class CalibrationTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(1.5, 0.8)]
    [InlineData(2, 0.8)]
    [InlineData(3, 0.4)]
    [InlineData(double.PositiveInfinity, 0.2)]
    public void A_p_value_counts_the_new_row_and_every_row_at_least_as_high(double score, double expected) =>
        Assert.Equal(expected, Calibration.Of([2, 3, 1, 2], [1, 1, 1, 1]).PValue(score), 12);

    [Fact]
    public void Weights_count_whatever_their_unit()
    {
        // The new row weighs (9 + 1) / (3 + 1).
        Assert.Equal(3.5 / 6.5, Calibration.Of([1, 2], [3, 1]).PValue(2), 12);
        Assert.Equal(3.5 / 6.5, Calibration.Of([1, 2], [3000, 1000]).PValue(2), 12);
    }

    [Fact]
    public void Every_row_is_outside_some_window_of_each_kind()
    {
        foreach (int rows in Enumerable.Range(TableLimits.FewestRows, 60))
        {
            MemberPlan[] plans = MemberPlan.Of(MemberKind.For(3), length => length, rows, new(rows));
            Assert.All(plans, plan => Assert.InRange(plan.Window.Length, 2, rows - 1));
            foreach (var kind in plans.GroupBy(plan => plan.Kind))
                Assert.All(Enumerable.Range(0, rows), row => Assert.Equal(1, kind.Average(plan => plan.UnseenFactor(row)), 12));
        }
    }

    [Theory]
    [InlineData(300, 10)]
    [InlineData(6000, 2)]
    public void A_rate_of_1_percent_flags_about_1_percent_on_mixed_kinds(int rows, int repeats)
    {
        static double[] Mixed(Rng rng)
        {
            double x = rng.NextNormal();
            return [x, Math.Round(3 * (x + rng.NextNormal())), rng.NextDouble() < 0.8 ? 0 : Math.Exp(rng.NextNormal()), rng.NextDouble() < 0.1 ? double.NaN : rng.NextDouble(), rng.Next(x > 0 ? 5 : 2)];
        }

        var options = new TreeFlowAnomalyOptions { ColumnKinds = new Dictionary<string, ColumnKind> { ["x4"] = ColumnKind.Categorical } };
        double share = Enumerable.Range(1, repeats).Average(seed => Detectors.Fit(Draw(rows, Mixed, seed), options).Flagged(Draw(4000, Mixed, -seed), 0.01));

        Assert.InRange(share, 0.005, 0.015);
    }

    [Theory]
    [InlineData(1e20)]
    [InlineData(float.MaxValue)]
    public void A_huge_code_for_missing_values_does_not_raise_the_rate(double code)
    {
        double[] Row(Rng rng) => [rng.NextDouble() < 0.1 ? code : rng.NextNormal(), rng.NextNormal()];

        Assert.InRange(Detectors.Fit(Draw(1000, Row)).Flagged(Draw(5000, Row, seed: 2), 0.01), 0, 0.02);
    }

    [Theory]
    [InlineData(1e-7)]
    [InlineData(1e7)]
    public void How_odd_a_missing_value_is_does_not_depend_on_the_columns_unit(double unit)
    {
        double Gap(double factor)
        {
            TreeFlowAnomalyModel model = Detectors.Fit(Draw(1000, rng => [rng.NextDouble() < 0.04 ? double.NaN : factor * rng.NextNormal(), rng.NextNormal()]));
            return model.Score([double.NaN, 0.0]) - model.Score([0.0, 0.0]);
        }

        Assert.InRange(Gap(1), 1, 4);
        Assert.Equal(Gap(1), Gap(unit), 0.1);
    }

    [Fact]
    public void New_categories_are_not_all_flagged_where_they_keep_coming()
    {
        static double[] Row(Rng rng) => [rng.NextNormal(), rng.NextDouble() < 0.1 ? rng.Next(1_000_000) : -2];
        var options = new TreeFlowAnomalyOptions { ColumnKinds = new Dictionary<string, ColumnKind> { ["x1"] = ColumnKind.Categorical } };

        Assert.InRange(Detectors.Fit(Draw(2000, Row), options).Flagged(Draw(5000, Row, seed: 2), 0.02), 0.005, 0.035);
    }

    [Fact]
    public void Rows_of_little_weight_count_for_little()
    {
        double[][] rows = [.. Draw(1500, rng => [rng.NextNormal()]), .. Draw(1500, rng => [8 + rng.NextNormal()], seed: 2)];
        var model = Detectors.Fit(rows, weights: [.. rows.Select((_, i) => i < 1500 ? 1 : 1e-4)]);

        Assert.InRange(model.Flagged(Draw(5000, rng => [rng.NextNormal()], seed: 3), 0.05), 0.03, 0.07);
        Assert.InRange(model.PValueOf(8), 0, 0.005);
        Assert.Equal(1 / 1501.0, model.SmallestFalseAlarmRate, 5);
    }

    [Fact]
    public void A_row_like_a_hundred_identical_ones_has_a_p_value_of_1()
    {
        var model = Detectors.Fit(Draw(100, _ => [1.5, -2, 0]));

        Assert.Equal(1, model.PValueOf(1.5, -2, 0));
        Assert.Equal(1 / 101.0, model.PValueOf(1.5, -2, 1e-3), 12);
    }
}
