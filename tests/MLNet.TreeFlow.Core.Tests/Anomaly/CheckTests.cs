using MathNet.Numerics.Distributions;
using static MLNet.TreeFlow.Core.Tests.Synthetic;

namespace MLNet.TreeFlow.Core.Tests;

public class CheckTests
{
    [Theory]
    [InlineData(0.5)]
    [InlineData(3)]
    [InlineData(6)]
    public void An_exponential_measure_is_its_own_surprise(double measure)
    {
        var tail = TailScale.Of(Enumerable.Range(1, 10_000).Select(i => -Math.Log(i / 10_001.0)), leastPace: 0.01);

        Assert.Equal(measure, tail.Surprise(measure), 0.05);
        Assert.Equal(measure, tail.MeasureAt(measure), 0.05);
    }

    [Fact]
    public void A_tie_has_its_share_and_what_lies_above_it_is_rarer_than_any_row()
    {
        var tail = TailScale.Of(Enumerable.Range(0, 999).Select(i => i < 900 ? 0.0 : 1), leastPace: 0.01);

        Assert.Equal(0, tail.Surprise(0));
        Assert.Equal(Math.Log(10), tail.Surprise(1), 9);
        Assert.InRange(tail.Surprise(2), Math.Log(1000), 20);
    }

    [Theory]
    [InlineData(-2.5)]
    [InlineData(0.3)]
    [InlineData(2)]
    public void Normal_scores_undo_a_lognormal_law(double score)
    {
        var scores = NormalScores.Of(Enumerable.Range(0, 5000).Select(i => Math.Exp(Normal.InvCDF(0, 1, (i + 0.5) / 5000))));

        Assert.Equal(score, scores.Score(Math.Exp(score)), 0.02);
        Assert.Equal(score, Math.Log(scores.ValueAt(score)), 0.02);
    }

    [Theory]
    [InlineData(37)]
    [InlineData(300)]
    public void Distances_agree_with_a_plain_search(int count)
    {
        static double[] Row(Rng rng) => [rng.NextNormal(), 100 * rng.NextDouble(), rng.NextDouble() < 0.2 ? double.NaN : rng.NextNormal()];
        RowChecks checks = ChecksOf(Draw(count, Row));
        float[][] points = [.. Draw(count, Row).Select(row => PointOf(checks, row))];
        static double Distance(float[] a, float[] b) => Math.Sqrt(a[..3].Zip(b, (x, y) => (x - y) * (x - y)).Sum() + (a[3] == b[3] ? 0 : 2));
        double[] Nearest(float[] point, IEnumerable<float[]> others, int most) => [.. others.Where(other => other != point).Select(other => Distance(point, other)).Order().Take(most)];
        float[][] core = [.. points.OrderBy(point => Nearest(point, points, 40).Average()).Take(count - (count / 10))];

        foreach (float[] point in points.Take(5).Concat(Draw(5, Row, seed: 2).Select(row => PointOf(checks, row))))
        {
            var (near, far) = checks.References.Measure(point);
            Assert.Equal(Nearest(point, points, 1)[0], near, 1e-4);
            Assert.Equal(Nearest(point, core, 20).Average(), far, 1e-4);
        }
    }

    [Fact]
    public void A_cluster_of_anomalies_among_the_training_rows_still_ranks_first()
    {
        double[][] cluster = Draw(50, rng => [.. Enumerable.Range(0, 4).Select(_ => 5 + (0.1 * rng.NextNormal()))], seed: 2);
        TreeFlowAnomalyModel model = Detectors.Fit([.. Draw(1950, Detectors.PairAmong(4)), .. cluster]);

        Assert.InRange(model.Flagged(cluster, 0.06), 0.9, 1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Wide_rows_from_other_factors_are_found(bool keepsRows)
    {
        const int Width = 400;
        static Func<Rng, double[]> Factors(int seed)
        {
            double[][] basis = Draw(16, rng => [.. Enumerable.Range(0, Width).Select(_ => rng.NextNormal())], seed);
            return rng =>
            {
                double[] loads = [.. basis.Select(_ => rng.NextNormal() / 4)];
                return [.. Enumerable.Range(0, Width).Select(j => Math.Max(0, loads.Select((load, k) => load * basis[k][j]).Sum() + (0.3 * rng.NextNormal())))];
            };
        }

        TreeFlowAnomalyModel model = Detectors.Fit(Draw(500, Factors(10)), new() { KeepTrainingRows = keepsRows });
        double[] usual = [.. Draw(200, Factors(10), seed: 2).Select(row => model.Score(row))];
        double[] other = [.. Draw(200, Factors(11), seed: 3).Select(row => model.Score(row))];

        Assert.InRange(other.Average(score => usual.Count(own => own < score) / 200.0), 0.98, 1);
    }

    [Fact]
    public void The_option_leaves_the_training_rows_out_of_the_saved_model()
    {
        double[][] rows = Draw(300, Detectors.PairAmong(4));
        int RowsFound(bool keepsRows)
        {
            TreeFlowAnomalyModel model = Detectors.Fit(rows, new() { KeepTrainingRows = keepsRows });
            byte[] saved = ModelFile.Write(model.Write);
            RowChecks checks = ChecksOf(rows);
            return rows.Count(row => PointOf(checks, row).All(value => saved.AsSpan().IndexOf(BitConverter.GetBytes(value)) >= 0));
        }

        Assert.Equal(300, RowsFound(true));
        Assert.Equal(0, RowsFound(false));
    }

    private static RowChecks ChecksOf(double[][] rows) => ((Detector)Detectors.Fit(rows).Parts).Checks;

    private static float[] PointOf(RowChecks checks, double[] row)
    {
        using var block = new RowBlock(row.Length, 1);
        for (int j = 0; j < row.Length; j++)
            checks.Coders[j].Encode(row[j], out block.Cells[j], out block.Values[j]);

        var point = new float[checks.Coordinates.Count];
        checks.Coordinates.Place(block, 0, point);
        return point;
    }
}
