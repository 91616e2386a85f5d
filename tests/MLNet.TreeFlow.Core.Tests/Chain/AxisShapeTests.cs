namespace MLNet.TreeFlow.Core.Tests;

public class AxisShapeTests
{
    /// <summary>Two bins that hold 0.3 and 0.2, between tails that hold 0.1 and 0.15.</summary>
    private static AxisShape Shape => new(edges: [1, 3, 7], units: [0.3, 0.6, 0.8], stretch: new(0.2, 0.95), reaches: (2, 5));

    [Theory]
    [InlineData(-1, 0.25)]
    [InlineData(1, 0.3)]
    [InlineData(2, 0.45)]
    [InlineData(6, 0.75)]
    [InlineData(7, 0.8)]
    [InlineData(12, 0.875)]
    public void Half_of_a_tail_lies_within_its_reach_and_a_bin_is_even(double position, double unit)
    {
        Assert.Equal(unit, Shape.ToUnit(position), 1e-12);
        Assert.Equal(position, Shape.FromUnit(unit), 1e-9);
    }

    [Theory]
    [InlineData(-40, -30)]
    [InlineData(-1, 0.5)]
    [InlineData(1.5, 2.5)]
    [InlineData(3, 6)]
    [InlineData(7.5, 9)]
    [InlineData(100, 300)]
    public void A_cells_density_is_its_probability_over_its_width(double lower, double upper)
    {
        double unit = Shape.ToUnit(lower, upper, out double logDensity);

        Assert.Equal(Shape.ToUnit((lower + upper) / 2), unit);
        Assert.Equal(Math.Log((Shape.ToUnit(upper) - Shape.ToUnit(lower)) / (upper - lower)), logDensity, 1e-9);
    }

    [Fact]
    public void A_value_on_the_first_edge_is_in_the_bin_and_one_on_the_last_is_in_the_tail()
    {
        Shape.ToUnit(1, 1, out double first);
        Shape.ToUnit(7, 7, out double last);

        Assert.Equal(0.3 / 2, Math.Exp(first), 1e-12);
        Assert.Equal(0.15 / 5, Math.Exp(last), 1e-12);
    }

    [Fact]
    public void The_ends_of_the_stretch_are_far_but_finite()
    {
        Assert.InRange(Shape.FromUnit(0.2), -1e16, -1e14);
        Assert.InRange(Shape.FromUnit(0.95), 1e14, 1e16);
    }
}
