using static MLNet.TreeFlow.Core.Tests.Synthetic;

namespace MLNet.TreeFlow.Core.Tests;

public class AnomalyModelTests
{
    private static readonly double[][] Rows = Draw(600, Detectors.PairAmong(4));
    private static readonly TreeFlowAnomalyModel Model = Detectors.Fit(Rows);

    [Fact]
    public void The_score_keeps_rising_out_to_the_largest_float_and_stays_finite_beyond()
    {
        var model = Detectors.Fit(Draw(500, rng => [rng.NextDouble(), rng.NextDouble()]));
        double[] distances = [2, 10, 1e3, 1e10, 1e25, float.MaxValue];
        foreach (var (x, y) in new[] { (1, 0), (0, -1), (1, 1), (-1, 1) })
        {
            double[] scores = [.. distances.Select(distance => model.Score([0.5 + (x * distance), 0.5 + (y * distance)]))];
            Assert.All(scores.Zip(scores.Skip(1)), pair => Assert.True(pair.First < pair.Second));
        }

        foreach (double extreme in new[] { double.MaxValue, double.NegativeInfinity, double.NaN })
            Assert.InRange(Model.Score([extreme, -extreme, 0, extreme]), 10, 1e6);
    }

    [Fact]
    public void Scores_follow_the_true_log_density()
    {
        double[][] fresh = Draw(1000, Detectors.PairAmong(4), seed: 2);
        static double Truth(double[] x) => ((x[0] * x[0]) + Math.Pow((x[1] - (0.96 * x[0])) / 0.28, 2) + (x[2] * x[2]) + (x[3] * x[3])) / 2;

        Assert.InRange(MathNet.Numerics.Statistics.Correlation.Spearman(fresh.Select(Truth), fresh.Select(row => Model.Score(row))), 0.8, 1);
        Assert.InRange(fresh.Count(row => Model.Score(row) > 0), 400, 600);
    }

    [Fact]
    public void A_point_off_a_diagonal_is_odd_and_one_near_its_end_is_not()
    {
        foreach (int seed in Enumerable.Range(1, 10))
        {
            var model = Detectors.Fit([.. Enumerable.Range(1, 100).Select(i => new double[] { i, i })], new() { Seed = seed });
            Assert.Equal(model.SmallestFalseAlarmRate, model.PValueOf(20, 80));
            Assert.True(model.PValueOf(2, 2) > 0.01);
            Assert.InRange(model.PValueOf(10, 10), 0.05, 1);
        }
    }

    [Fact]
    public void A_total_that_is_not_the_sum_of_its_parts_is_odd()
    {
        static double[] Row(Rng rng)
        {
            double[] parts = [rng.NextNormal(), rng.NextNormal(), rng.NextNormal()];
            return [parts.Sum(), .. parts];
        }

        Assert.InRange(Detectors.Fit(Draw(2000, Row)).PValueOf(1.5, 0, 0, 0), 0, 0.01);
    }

    [Fact]
    public void A_wild_training_value_does_not_blind_the_detector()
    {
        var model = Detectors.Fit([.. Rows, [0, 0, 1e30, 0], [0, double.PositiveInfinity, 0, 0]]);

        Assert.InRange(model.PValueOf(0, 0, 8, 0), 0, 0.01);
        Assert.InRange(model.PValueOf(0, 0, 0, 0), 0.5, 1);
    }

    [Theory]
    [InlineData(5, 1)]
    [InlineData(10, 3)]
    public void A_few_rows_are_enough_to_find_a_far_one(int rows, int columns)
    {
        var model = Detectors.Fit(Draw(rows, rng => [.. Enumerable.Range(0, columns).Select(_ => rng.NextNormal())]));

        Assert.Equal(1.0 / (rows + 1), model.PValueOf([.. Enumerable.Repeat(100.0, columns)]), 12);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(48)]
    public void A_shifted_column_ranks_first_and_a_jointly_odd_pair_first_and_second(int columns)
    {
        var model = Detectors.Fit(Draw(1000, Detectors.PairAmong(columns)));
        foreach (double[] row in Draw(10, Detectors.PairAmong(columns), seed: 2))
        {
            Assert.Equal(0, model.Ranking([row[0] + 7, .. row[1..]])[0]);
            Assert.Equal(1, model.Ranking([row[0], row[1] - 7, .. row[2..]])[0]);
            Assert.Equal([0, 1], model.Ranking([1.3, -1.3, .. row[2..]])[..2].Order());
        }
    }

    [Fact]
    public void A_very_wide_table_finds_and_names_a_far_value()
    {
        const int Columns = AnomalyTrainer.MostCheckedColumns + 1;
        var model = Detectors.Fit(Draw(200, Detectors.PairAmong(Columns)));
        double[] row = Draw(1, Detectors.PairAmong(Columns), seed: 2)[0];
        row[100] = 100;

        Assert.InRange(model.PValueOf(row), 0, 0.01);
        Assert.Equal(100, model.Ranking(row)[0]);
    }

    [Fact]
    public void A_one_hot_blocks_contribution_goes_to_its_hot_slot()
    {
        double[][] rows = Draw(1000, rng => rng.Next(2) == 0 ? [rng.NextNormal(), 1, 0, 0] : [rng.NextNormal(), 0, 1, 0]);
        var contributions = new double[4];
        Detectors.Fit(Table.FromRows(rows) with { OneHotBlocks = [(1, 3)] }).GetContributions([0, 0, 0, 1], contributions);

        Assert.Equal([0, 0], contributions[1..3]);
        Assert.InRange(contributions[3], contributions[0] + 5, 100);
    }

    [Fact]
    public void Less_smoothing_sees_a_narrower_gap()
    {
        double[][] rows = Draw(2000, rng => [(rng.Next(2) == 0 ? -1 : 1) * (0.05 + rng.NextDouble())]);

        Assert.InRange(Detectors.Fit(rows, new() { Smoothing = 0.05 }).Score([0.0]), Detectors.Fit(rows).Score([0.0]) + 0.5, 100);
        Assert.Contains("Smoothing is 0", Assert.Throws<ArgumentOutOfRangeException>(() => Detectors.Fit(rows, new() { Smoothing = 0 })).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_row_scores_the_same_alone_in_a_batch_and_after_reloading()
    {
        var batch = new double[Rows.Length];
        Model.Score([.. Rows.SelectMany(row => row)], batch);
        var reloaded = ModelFile.Read(ModelFile.Write(Model.Write), TreeFlowAnomalyModel.Read);

        Assert.Equal(batch, Rows.Select(row => Model.Score(row)));
        Assert.Equal(batch, Rows.Select(row => reloaded.Score(row)));
        Assert.Equal(batch.Select(Model.PValue), batch.Select(reloaded.PValue));
    }

    [Fact]
    public void Any_thread_count_gives_the_same_bytes() => Assert.Equal(
        ModelFile.Write(Detectors.Fit(Rows, new() { NumberOfThreads = 1 }).Write),
        ModelFile.Write(Detectors.Fit(Rows, new() { NumberOfThreads = 3 }).Write));

    [Fact]
    public void Scoring_and_explaining_allocate_nothing()
    {
        var contributions = new double[4];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Model.PValue(Model.Score(Rows[0]));
            Model.GetContributions(Rows[0], contributions);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }
}
