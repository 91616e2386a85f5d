using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class DrawnRowTests
{
    private const int Rows = 2000;
    private static readonly Frame Data = Customers(Rows, seed: 1);
    private static readonly Lazy<IDataView> Drawn = new(() => Data.FitDensity().Sample(10 * Rows, seed: 1));

    [Fact]
    public void Drawn_rows_have_the_names_and_types_of_the_input() =>
        Assert.Equal(Data.Schema.Select(column => (column.Name, column.Type)), Drawn.Value.Schema.Select(column => (column.Name, column.Type)));

    [Fact]
    public void Drawn_categories_are_the_ones_seen() =>
        Assert.Equal(["firm", "free", "team"], Drawn.Value.Read<string>("Plan").Distinct().Order());

    [Fact]
    public void Columns_that_were_never_negative_stay_so()
    {
        Assert.All(Drawn.Value.Read<float>("Hours"), hours => Assert.InRange(hours, 0, float.MaxValue));
        Assert.All(Drawn.Value.Read<double>("Refund"), refund => Assert.InRange(refund, 0, double.MaxValue));
    }

    [Fact]
    public void Zeros_and_NaN_come_at_their_own_rates_and_only_in_their_own_columns()
    {
        AssertRate(0.8, Drawn.Value.Read<double>("Refund").Share(refund => refund == 0), Rows);
        AssertRate(0.1, Drawn.Value.Read<float>("Balance").Share(float.IsNaN), Rows);
        Assert.DoesNotContain(0, Drawn.Value.Read<float>("Hours"));
        AssertFinite(Drawn.Value.Read<float>("Hours"));
    }

    [Theory]
    [InlineData("free", 2)]
    [InlineData("team", 8)]
    [InlineData("firm", 14)]
    public void Drawn_rows_keep_the_dependence_between_kinds(string plan, double meanSeats)
    {
        var seats = Drawn.Value.Read<string>("Plan").Zip(Drawn.Value.Read<int>("Seats")).Where(row => row.First == plan).Select(row => (double)row.Second);

        // Independent columns would give every plan a mean of 5.
        Assert.Equal(meanSeats, seats.Mean(), 1.0);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5000)]
    public void Whole_numbers_stay_whole_and_within_the_seen_range(double spread)
    {
        var seen = Draw(300, random => (float)Math.Round(spread * random.Gaussian()));
        var (least, greatest) = (seen.Min(), seen.Max());

        Assert.All(Frame.Of(seen).FitDensity().Sample(20_000, seed: 1).Read<float>(), value =>
        {
            Assert.True(float.IsInteger(value), $"{value} is not whole.");
            Assert.InRange(value, least, greatest);
        });
    }

    [Fact]
    public void Options_narrow_the_bounds_without_changing_the_density()
    {
        var bounds = new Dictionary<string, ValueBounds> { ["Hours"] = new(1, 4), ["Seats"] = new(2, 9), ["Balance"] = new(double.NegativeInfinity, 0.5) };
        var data = Customers(500, seed: 1);
        var flow = data.FitDensity(new() { ColumnBounds = bounds });
        var drawn = flow.Sample(5000, seed: 1);

        Assert.All(drawn.Read<float>("Hours"), hours => Assert.InRange(hours, 1, 4));
        Assert.Equal(Enumerable.Range(2, 8), drawn.Read<int>("Seats").Distinct().Order());
        Assert.DoesNotContain(drawn.Read<float>("Balance"), balance => balance > 0.5);
        Assert.Equal(data.FitDensity().LogDensities(data), flow.LogDensities(data));
    }

    [Fact]
    public void Options_lift_the_bound_at_zero()
    {
        var data = Frame.Of(Draw(100, random => Exponential.Sample(random, 1)));
        var unbounded = new Dictionary<string, ValueBounds> { ["X"] = new(double.NegativeInfinity, double.PositiveInfinity) };

        Assert.DoesNotContain(data.FitDensity().Sample(20_000, seed: 1).Read<double>(), value => value < 0);
        Assert.Contains(data.FitDensity(new() { ColumnBounds = unbounded }).Sample(20_000, seed: 1).Read<double>(), value => value < 0);
    }
}
