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
    public void Training_rows_score_like_new_ones()
    {
        // In 30 columns a check that had seen a row would find it far more ordinary.
        double[][] training = Draw(400, Detectors.PairAmong(30));
        double[][] fresh = Draw(2000, Detectors.PairAmong(30), seed: 2);
        TreeFlowAnomalyModel model = Detectors.Fit(training);

        Assert.Equal(0.05, model.Flagged(training, 0.05), 0.003);
        Assert.InRange(model.Flagged(fresh, 0.05), 0.02, 0.08);
        Assert.InRange(model.Flagged(fresh, 0.5), 0.38, 0.58);
    }

    [Fact]
    public void The_oddest_training_row_is_not_counted_against_itself()
    {
        double[][] rows = [.. Draw(119, Detectors.PairAmong(3)), [0, 0, 50]];

        Assert.Equal(1 / 121.0, Detectors.Fit(rows).PValueOf(rows[^1]), 12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2.3)]
    [InlineData(4)]
    public void A_score_is_the_log_of_how_much_rarer_a_row_is_than_the_median(double score)
    {
        TreeFlowAnomalyModel model = Detectors.Fit(Draw(6000, Detectors.PairAmong(3)));

        double share = Draw(20_000, Detectors.PairAmong(3), seed: 2).Average(row => model.Score(row) >= score ? 1 : 0);

        Assert.InRange(share / (Math.Exp(-score) / 2), 0.65, 1.35);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(99_999)]
    public void A_rare_flag_or_cap_scores_by_its_share(double rare)
    {
        double ScoreAt(int perThousand)
        {
            double[][] rows = [.. Draw(5000, rng => [rng.NextNormal(), rare > 1 ? Math.Round(100 * rng.NextDouble()) : 0])];
            for (int row = 0; row < 5 * perThousand; row++)
                rows[row][1] = rare;
            return Detectors.Fit(rows).Score([0.1, rare]);
        }

        Assert.Equal(Math.Log(0.5 / 0.004), ScoreAt(4), 1.2);
        Assert.Equal(Math.Log(0.5 / 0.006), ScoreAt(6), 1.2);
    }

    [Fact]
    public void A_flags_spread_does_not_collapse_as_it_gets_commoner()
    {
        double Deviation(int ones)
        {
            var table = Table.FromRows([.. Enumerable.Range(0, 1000).Select(row => new double[] { row < ones ? 1 : 0 })]);
            var options = new TreeFlowAnomalyOptions();
            EncodedColumn column = EncodedTable.Of(table, options, Context(options), spreadsTies: true).Rows.Columns[0];
            float[] exact = [.. Enumerable.Range(0, 1000).Select(row => (float)column.Coder.Standardize(row < ones ? 1 : 0))];
            return ColumnSpread.Of(column with { Values = exact }).Deviation * column.Coder.Scale;
        }

        Assert.InRange(Deviation(6) / Deviation(4), 0.5, 2);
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
    public void First_changes_in_constant_columns_are_not_all_flagged_where_they_keep_coming()
    {
        static double[] Sparse(Rng rng) => [rng.NextNormal(), .. Enumerable.Range(0, 300).Select(_ => rng.NextDouble() < 0.0005 ? 1.0 : 0)];

        Assert.InRange(Detectors.Fit(Draw(1000, Sparse)).Flagged(Draw(3000, Sparse, seed: 2), 0.01), 0, 0.025);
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
