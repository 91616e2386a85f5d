using MathNet.Numerics.Distributions;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;
using static MLNet.TreeFlow.Tests.Behaviour.Regressing;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class PredictiveDistributionTests
{
    private static readonly Frame Train = Points(4000, Fan).ToFrame();
    private static readonly (float X, float Y)[] Fresh = Points(9000, Fan, seed: 2);
    private static readonly TreeFlowRegressionTransformer Fitted = Train.FitRegression();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_90_percent_interval_covers_87_to_93_percent_in_each_third_of_x(int third) =>
        Assert.InRange(Fitted.Coverage(Array.FindAll(Fresh, point => (int)(3 * point.X) == third).ToFrame()), 0.87, 0.93);

    [Fact]
    public void The_mean_is_no_worse_than_FastTree() =>
        AssertAbove(Fitted.Rmse(Fresh.ToFrame()), new MLContext(1).Regression.Trainers.FastTree().Fit(Train).Rmse(Fresh.ToFrame()));

    [Fact]
    public void The_log_density_is_near_the_truth()
    {
        double truth = Fresh.Average(point => Normal.PDFLn(3 * point.X, FanDeviation(point.X), point.Y));

        // Noise of one size would lose 0.15.
        Assert.InRange(truth - Fitted.LogDensities(Fresh.ToFrame()).Average(), -0.005, 0.05);
    }

    [Fact]
    public void The_cdf_of_fresh_labels_is_uniform()
    {
        var cdfs = Fitted.Cdfs(Fresh.ToFrame());

        Assert.All([0.1, 0.3, 0.5, 0.7, 0.9], level => Assert.Equal(level, cdfs.Share(cdf => cdf <= level), 0.03));
    }

    [Fact]
    public void Quantiles_never_cross_even_far_from_the_training_rows()
    {
        var rows = At([.. Fresh[..100].Select(point => point.X), -5, 40, float.MinValue, float.MaxValue, float.NaN]);

        Assert.All(Fitted.WithQuantiles([1e-6, .. Percentiles, 1 - 1e-6]).Quantiles(rows), quantiles =>
        {
            AssertFinite(quantiles);
            Assert.Equal(quantiles.Order(), quantiles);
        });
    }

    [Fact]
    public void WithQuantiles_changes_only_the_quantiles_of_a_copy()
    {
        var rows = Fresh[..50].ToFrame();
        var changed = Fitted.WithQuantiles(0.5, 0.7);

        Assert.Equal(Fitted.Quantiles(rows).Select(row => row[1]), changed.Quantiles(rows).Select(row => row[0]));
        Assert.Equal(Cells.Rows(Fitted.Transform(rows), "Score", "LogDensity", "Cdf"), Cells.Rows(changed.Transform(rows), "Score", "LogDensity", "Cdf"));
        Assert.Equal(2, Cells.SlotNames(changed.GetOutputSchema(rows.Schema)["Quantiles"]).Distinct().Count());
        Assert.Equal(3, Fitted.Quantiles(rows)[0].Length);
    }

    [Fact]
    public void The_distribution_of_one_row_agrees_with_its_columns() =>
        Assert.All(Fresh[..10], point =>
        {
            var row = new[] { point }.ToFrame();
            var distribution = Fitted.Model.Predict([point.X]);

            Assert.Equal(Fitted.Scores(row)[0], distribution.Mean, 1e-4);
            Assert.Equal(Fitted.LogDensities(row)[0], distribution.DensityLn(point.Y), 1e-4);
            Assert.Equal(Fitted.Cdfs(row)[0], distribution.CumulativeDistribution(point.Y), 1e-4);
            Assert.All(Fitted.WithQuantiles(Percentiles).Quantiles(row)[0].Zip(Percentiles),
                pair => Assert.Equal(pair.First, distribution.InverseCumulativeDistribution(pair.Second), 1e-4));
        });

    [Fact]
    public void EvaluateDistribution_is_near_the_closed_forms_of_the_true_law()
    {
        var metrics = new MLContext(1).Regression.EvaluateDistribution(Fitted, Fresh[..3000].ToFrame());
        double deviation = Fresh[..3000].Average(point => FanDeviation(point.X));

        // A normal law's expected CRPS is σ/√π, and its expected pinball loss is σ times the standard density at the quantile.
        Assert.Equal(1, metrics.ContinuousRankedProbabilityScore / (deviation / Math.Sqrt(Math.PI)), 0.06);
        Assert.Equal(1, metrics.PinballLoss / (deviation * (2 * Normal.PDF(0, 1, 1.645) + Normal.PDF(0, 1, 0)) / 3), 0.06);
        Assert.Equal(1, metrics.IntervalWidth / (2 * 1.645 * deviation), 0.08);
        Assert.Equal(0.9, metrics.Coverage, 0.03);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_mean_is_stable_under_heavy_tails(int seed)
    {
        float[] xs = [0.1f, 0.3f, 0.5f, 0.7f, 0.9f];
        var means = Points(2000, (random, x) => 5 * x + StudentT.Sample(random, 0, 1, 2.5), seed).ToFrame().FitRegression().Scores(At(xs));

        // The noise has a standard deviation of 2.2, so this is three standard errors of a mean of 180 rows.
        Assert.All(xs.Zip(means), pair => Assert.Equal(5 * pair.First, pair.Second, 0.5));
    }

    [Fact]
    public void A_skewed_label_gets_its_mean_and_not_its_median()
    {
        var flow = Points(3000, (random, x) => Math.Exp(x + random.Gaussian())).ToFrame().FitRegression();

        // The mean is e^(x + ½), which averages 2.83. The median averages 1.72.
        Assert.Equal(Math.Exp(0.5) * (Math.E - 1), flow.Scores(Fresh[..1000].ToFrame()).Average(), 0.3);
    }

    [Fact]
    public void Two_modes_leave_the_gap_between_them_empty()
    {
        var flow = Points(2000, (random, x) => x + (random.Chance(0.5) ? 2 : -2) + 0.3 * random.Gaussian()).ToFrame().FitRegression();
        var distribution = flow.Model.Predict([0.5f]);

        Assert.InRange(distribution.CumulativeDistribution(1.25) - distribution.CumulativeDistribution(-0.25), 0, 0.03);
    }
}
