using System.Globalization;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class StepTests
{
    public static TheoryData<double, double, double> Steps => new()
    {
        // The step, one value on it, and the typical size of a value.
        { 0.01, 0, 50 }, { 0.05, 0, 8 }, { 0.25, 0, 30 }, { 10_000, 0, 400_000 }, { 1, 0.99, 60 }, { 12, 0, 900 }, { 0.001, 0, 0.3 }, { 11, 0, 900 },
    };

    [Theory]
    [MemberData(nameof(Steps))]
    public void Drawn_values_lie_on_the_step_and_print_plainly(double step, double origin, double size)
    {
        decimal[] exact = Draw(2000, random => (decimal)origin + ((decimal)step * (int)(size / step * Math.Exp(0.5 * random.Gaussian()))));
        void AssertOnStep(string text) => Assert.Equal(0, (decimal.Parse(text, CultureInfo.InvariantCulture) - (decimal)origin) % (decimal)step);

        var doubles = Frame.Of([.. exact.Select(value => (double)value)]).FitDensity();
        var floats = Frame.Of([.. exact.Select(value => (float)value)]).FitDensity();

        Assert.Equal(step, doubles.Model.Columns[0].Step);
        Assert.Equal(step, floats.Model.Columns[0].Step);
        Assert.All(doubles.Sample(2000).Read<double>(), value => AssertOnStep(value.ToString("R", CultureInfo.InvariantCulture)));
        Assert.All(floats.Sample(2000).Read<float>(), value => AssertOnStep(value.ToString("R", CultureInfo.InvariantCulture)));
    }

    [Fact]
    public void Measurements_have_no_step()
    {
        Assert.Null(Frame.Of(Draw(500, random => random.Gaussian())).FitDensity().Model.Columns[0].Step);
        Assert.Null(Frame.Of(Draw(500, random => (float)random.Gaussian())).FitDensity().Model.Columns[0].Step);
        Assert.Null(Frame.Of(Draw(500, random => 1e-12 * random.Gaussian())).FitDensity().Model.Columns[0].Step);
        Assert.Null(Frame.Of(Draw(5000, random => random.Chance(0.003) ? random.Gaussian() : 0)).FitDensity().Model.Columns[0].Step);
    }

    [Fact]
    public void Sums_of_prices_keep_their_step_through_rounding_error()
    {
        double[] totals = Draw(1000, random => (random.Next(9000) / 100.0) + (random.Next(900) / 100.0) - 0.1);

        Assert.Equal("X: Continuous, in steps of 0.01", Frame.Of(totals).FitDensity().Model.Columns[0].ToString());
        Assert.Equal(0.01, Frame.Of(Draw(1000, random => (random.Next(90_000) / 100f) - (random.Next(90_000) / 100f))).FitDensity().Model.Columns[0].Step);
    }

    [Fact]
    public void Two_stray_fractions_do_not_make_whole_numbers_continuous()
    {
        double[] values = Draw(24_000, random => (double)random.Next(500));
        (values[7], values[900]) = (3.5, 77.25);

        var density = Frame.Of(values).FitDensity();

        Assert.Equal((ColumnKind.Integer, 1), (density.Model.Columns[0].Kind, density.Model.Columns[0].Step));
        Assert.All(density.Sample(50_000).Read<double>(), value => Assert.True(double.IsInteger(value)));
        Assert.Contains("all but 2 of 24,000 rows, such as 3.5", Assert.Single(density.Warnings));
    }

    [Fact]
    public void Too_many_strays_leave_the_finest_step()
    {
        double[] fares = Draw(1500, random => random.Chance(0.008) ? random.Next(9000) / 100.0 : random.Next(120) / 2.0);

        Assert.Equal(0.01, Frame.Of(fares).FitDensity().Model.Columns[0].Step);
    }

    [Fact]
    public void A_code_off_the_step_keeps_its_value()
    {
        var density = Frame.Of(Draw(5000, random => random.Chance(0.004) ? -1.0 : 1000 * random.Next(1, 300))).FitDensity();

        double[] drawn = density.Sample(50_000).Read<double>();
        Assert.Equal(1000, density.Model.Columns[0].Step);
        Assert.All(drawn, value => Assert.True(value == -1 || value % 1000 == 0));
        Assert.InRange(drawn.Share(value => value == -1), 0.002, 0.007);
    }

    [Theory]
    [InlineData(0.01, 1)]
    [InlineData(100, 10_000)]
    public void A_step_leaves_the_density_per_unit(double step, double deviation)
    {
        double[] Values(int seed) => Draw(4000, random => Math.Round(deviation * random.Gaussian() / step) / (1 / step), seed);
        double entropy = 0.5 * Math.Log(2 * Math.PI * Math.E * deviation * deviation);
        Frame train = Frame.Of(Values(1)), test = Frame.Of(Values(2));
        var ml = new MLContext(1);

        Assert.Equal(-entropy, train.FitDensity().LogDensities(test).Average(), 0.06);
        Assert.Equal(-entropy, ml.Transforms.PolyaTreeDensity(inputColumnName: "X").Fit(train).LogDensities(test).Average(), 0.06);
        Frame WithNoise(Frame frame) => frame.With("Noise", Draw(4000, random => random.NextDouble(), seed: 3));
        Assert.Equal(-entropy, ml.Regression.Trainers.TreeFlow("X", "Noise").Fit(WithNoise(train)).LogDensities(WithNoise(test)).Average(), 0.06);
    }

    [Fact]
    public void Other_models_draw_on_the_step_too()
    {
        Frame prices = Frame.Of(Draw(600, random => random.Next(1, 900) / 20.0)).With("Size", Draw(600, random => random.NextDouble(), seed: 2));
        var ml = new MLContext(1);

        double[] fromTree = ml.Transforms.PolyaTreeDensity(inputColumnName: "X").Fit(prices).Sample(500).Read<double>();
        double[] fromFlow = ml.Transforms.TreeFlowConditionalDensity("L", "X", "Size").Fit(prices).Sample(prices).Read<double>();

        Assert.All(fromTree.Concat(fromFlow), value => Assert.Equal(0, (decimal)value % 0.05m));
    }

    [Fact]
    public void A_column_that_the_options_make_continuous_has_no_step()
    {
        var density = Frame.Of(Draw(500, random => random.Next(9000) / 100.0)).FitDensity(new() { DefaultColumnKind = ColumnKind.Continuous });

        Assert.Null(density.Model.Columns[0].Step);
        Assert.Contains(density.Sample(20).Read<double>(), value => Math.Round(value, 2) != value);
    }
}
