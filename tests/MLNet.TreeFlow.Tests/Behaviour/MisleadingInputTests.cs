using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class MisleadingInputTests
{
    private static readonly Frame Normal = Frame.Of(Draw(300, random => random.Gaussian()));

    [Fact]
    public void A_budget_too_small_for_any_model_is_named_as_the_cause()
    {
        var data = Frame.OfRows(Draw(50, random => Enumerable.Range(0, 200).Select(_ => random.Gaussian()).ToArray()));

        var error = Assert.Throws<ArgumentException>(() => data.FitDensity(new() { MemoryBudgetInBytes = 1024 }));
        Assert.Contains("MemoryBudgetInBytes (1,024)", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_identifier_that_is_often_blank_is_refused()
    {
        var data = Normal.With<string>("Id", [.. Enumerable.Range(0, 300).Select(i => i % 2 == 0 ? "" : $"id{i}")]);

        var error = Assert.Throws<ArgumentException>(() => data.FitDensity());
        Assert.Contains("'Id' has 150 different values in 150 rows", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Values_farther_apart_than_the_largest_double_keep_their_density()
    {
        const int Exponent = 1023;
        var values = Draw(500, random => random.Chance(0.7) ? 1 + (0.9 * random.NextDouble()) : -1 - (0.9 * random.NextDouble()));
        var (small, vast) = (Frame.Of(values), Frame.Of(Array.ConvertAll(values, value => Math.ScaleB(value, Exponent))));
        var options = new TreeFlowOptions { DefaultColumnKind = ColumnKind.Continuous };

        Assert.Equal(small.FitDensity(options).LogDensities(small).Average() - (Exponent * Math.Log(2)), vast.FitDensity(options).LogDensities(vast).Average(), 0.2);
    }

    [Theory]
    [InlineData(1e12, true)]
    [InlineData(10, false)]
    public void A_row_with_nearly_all_the_weight_is_reported(double weight, bool reported)
    {
        var data = Normal.With<double>(Fitting.Weight, [weight, .. Enumerable.Repeat(1.0, 299)]);

        Assert.Equal(reported, Logs("nearly all of the example weight", data, Fitting.Weight, null));
    }

    [Theory]
    [InlineData(100, true)]
    [InlineData(0, false)]
    public void Bounds_that_hold_no_training_value_are_reported(double minimum, bool reported)
    {
        var options = new TreeFlowOptions { ColumnBounds = new Dictionary<string, ValueBounds> { ["X"] = new(minimum, 101) } };

        Assert.Equal(reported, Logs("holds no training value", Normal, null, options));
    }

    private static bool Logs(string text, IDataView data, string weight, TreeFlowOptions options)
    {
        var ml = new MLContext(1);
        bool logged = false;
        ml.Log += (_, entry) => logged |= entry.Message.Contains(text, StringComparison.Ordinal);
        ml.Transforms.TreeFlowDensity("LogDensity", "X", weight, options: options).Fit(data);
        return logged;
    }
}
