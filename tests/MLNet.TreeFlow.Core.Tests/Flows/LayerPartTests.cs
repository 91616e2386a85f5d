namespace MLNet.TreeFlow.Core.Tests;

public class LayerPartTests
{
    private const double Nudge = 1e-6;

    [Theory]
    [InlineData(0.5)]
    [InlineData(-0.7)]
    [InlineData(2)]
    public void A_warp_is_Box_Cox_within_its_range_and_straight_beyond_it(double power)
    {
        var warp = new PowerWarp(Low: -1, High: 5, Shift: 2, power, Mean: 0.4, Deviation: 1.5);
        double Warped(double value) => warp.Apply(value, out _, out _);
        double BoxCox(double value) => (((Math.Pow(1 + ((value + 1) / 2), power) - 1) / power) - 0.4) / 1.5;

        foreach (double value in new[] { -30, -1.5, -1, 0.3, 4, 5, 6, 200 })
        {
            double edge = Math.Clamp(value, -1, 5);
            double warped = warp.Apply(value, out double inside, out double logSlope);
            double slope = (BoxCox(edge + Nudge) - BoxCox(edge - Nudge)) / (2 * Nudge);

            Assert.Equal(BoxCox(edge), inside, 1e-12);
            Assert.Equal(Math.Log(slope), logSlope, 1e-7);
            Assert.Equal(inside + (slope * (value - edge)), warped, 1e-5);
            Assert.Equal(value, warp.Invert(Warped(value)), 1e-9);
        }
    }

    [Fact]
    public void A_power_of_zero_is_the_logarithm_and_others_are_kept()
    {
        Assert.Equal(1.7, PowerWarp.BoxCox(1.7, PowerWarp.AwayFromZero(0)), 1e-4);
        Assert.Equal(-0.3, PowerWarp.AwayFromZero(-0.3));
    }

    [Fact]
    public void A_regression_adds_powers_and_cells_of_earlier_columns_and_limits_its_scale()
    {
        RegressionTerm[] terms = [new(0, Power: 1), new(0, Power: 2), new(0, Power: 3), new(1, Power: 0, Cell: 4)];
        var regression = new ColumnRegression(terms, Location: [2, 3, 5, 7, 11], LogScale: [0.25, 0.125, -0.0625, 0.5, -1]);

        Assert.Equal((6 + 27 + 135 + 7 + 11, 0.75 + 1.125 - 1.6875 + 0.5 - 1), regression.Predict([3, 0], [0, 4]));
        Assert.Equal((11, -1), regression.Predict([0, 0], [0, 3]));
        Assert.Equal(-ColumnRegression.LargestLogScale, regression.Predict([10, 0], [0, 3]).LogScale);
        Assert.Equal(ColumnRegression.LargestLogScale, regression.Predict([-10, 0], [0, 3]).LogScale);
        Assert.Equal((11, 0), (regression with { LogScale = [] }).Predict([0, 0], [0, 3]));
    }

    [Theory]
    [InlineData(-50)]
    [InlineData(2)]
    [InlineData(9)]
    public void A_margins_density_is_the_slope_of_its_cdf(double value)
    {
        var margin = new Margin(Center: 3, Scale: 2.5, new([(0.3, 0.1), (0.6, 0.8)]));

        double unit = margin.ToUnit(value, out double logDensity);

        Assert.Equal(Math.Log((margin.ToUnit(value + Nudge, out _) - margin.ToUnit(value - Nudge, out _)) / (2 * Nudge)), logDensity, 1e-4);
        Assert.Equal(value, margin.FromUnit(unit), 1e-7);
    }
}
