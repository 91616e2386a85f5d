using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow.Core.Tests;

public class LikelihoodTests
{
    private static readonly CensoredValues Rows = new([-0.3, 0.2, double.NegativeInfinity, -1, 0.5], [-0.299, double.PositiveInfinity, 0.4, 1.5, 0.9], [1, 1, 1, 1, 1]);

    [Theory]
    [InlineData("hazard")]
    [InlineData("location")]
    [InlineData("scale")]
    public void Each_slope_is_that_of_its_likelihood(string kind)
    {
        RowLoss loss = kind switch { "hazard" => new HazardLoss(Rows, new(HazardFamily.LogNormal, 0, 1)), "location" => new LocationLoss(Rows), _ => new ScaleLoss(Rows) };
        loss.Refit(new float[5], 3);

        for (int row = 0; row < Rows.Count; row++)
        {
            foreach (double score in (double[])[-1, 0.3, 2])
                Assert.Equal((loss.LogLikelihood(row, score + 1e-5) - loss.LogLikelihood(row, score - 1e-5)) / 2e-5, loss.Derivatives(row, score).Slope, 1e-4);
        }
    }

    [Fact]
    public void A_row_is_shared_over_its_interval_as_simulated_times_are()
    {
        double[] starts = [0, 1, 1.5, 3];
        double[] rates = [0.2, 2, 0.1, 1];
        const double Risk = 1.5;
        var tally = new BandTally(starts, rates);
        tally.Add(0.5, 2.5, 0, Risk, 1);

        var rng = new Rng(1);
        double Simulate()
        {
            for (int band = 0; ; band++)
            {
                double time = starts[band] - (Math.Log(rng.NextDouble()) / (Risk * rates[band]));
                if (band == 3 || time < starts[band + 1])
                    return time;
            }
        }

        double[] times = [.. Enumerable.Range(0, 200_000).Select(_ => Simulate()).Where(time => time is > 0.5 and <= 2.5)];
        for (int band = 0; band < 3; band++)
        {
            Assert.Equal(times.Average(time => time > starts[band] && time <= starts[band + 1] ? 1 : 0), tally.Events[band], 0.005);
            Assert.Equal(times.Average(time => Risk * (Math.Clamp(time, starts[band], starts[band + 1]) - starts[band])), tally.Exposures()[band], 0.005);
        }
    }

    [Fact]
    public void The_centers_are_the_named_laws()
    {
        Assert.Equal(Weibull.CDF(2, Math.E, 2), Tails.OfHazard(new HazardCenter(HazardFamily.Weibull, 1, 0.5).CumulativeHazard(Math.Log(2))).Below, 1e-12);
        Assert.Equal(LogNormal.CDF(1, 0.5, 2), Tails.OfHazard(new HazardCenter(HazardFamily.LogNormal, 1, 0.5).CumulativeHazard(Math.Log(2))).Below, 1e-12);
        Assert.Equal(1 / (1 + Math.Pow(Math.E / 2, 2)), Tails.OfHazard(new HazardCenter(HazardFamily.LogLogistic, 1, 0.5).CumulativeHazard(Math.Log(2))).Below, 1e-12);
        var normal = new HazardCenter(HazardFamily.LogNormal, 0, 1);
        Assert.Equal(normal.CumulativeHazard(30), normal.CumulativeHazard(30 + 1e-9), 1e-4);
    }
}
