using MathNet.Numerics.Distributions;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class AwkwardTableTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(-1, 0)]
    [InlineData(1, 1)]
    [InlineData(1, -1)]
    public void Outside_a_small_box_the_score_keeps_rising_to_the_largest_float(float alongX, float alongY)
    {
        var data = Frame.OfRows(Draw(500, random => new[] { 0.01f * random.NextSingle(), 0.01f * random.NextSingle() }));
        float[] distances = [0, .. Enumerable.Range(-1, 40).Select(power => (float)Math.Pow(10, power)), float.MaxValue];
        var ray = Frame.OfRows(Array.ConvertAll(distances, distance => new[] { 0.005f + alongX * distance, 0.005f + alongY * distance }));

        foreach (var rising in new[] { data.FitDetector().Scores(ray), Array.ConvertAll(data.FitDensity().LogDensities(ray), value => -value) })
        {
            AssertFinite(rising);
            Assert.All(rising.Zip(rising.Skip(1)), pair => AssertAbove(pair.First, pair.Second));
        }
    }

    [Fact]
    public void A_hundred_identical_rows_make_that_row_certain_and_any_other_odd()
    {
        float[] row = [1.5f, -2, 0];
        var (data, probes) = (Frame.OfRows(Draw(100, _ => row)), Frame.OfRows(row, [1.5f, -2, 1]));
        var flow = data.FitDensity();

        Assert.InRange(flow.Densities(probes)[0], 0.9, 1);
        Assert.All(flow.Sample(200, seed: 1).Read<float[]>(), drawn => Assert.Equal(row, drawn));
        AssertOnlyTheLastIsOdd(data, probes, falseAlarmRate: 0.05);
    }

    [Fact]
    public void On_a_diagonal_a_point_off_it_is_odd_and_a_point_near_its_end_is_not() =>
        AssertOnlyTheLastIsOdd(Frame.OfRows([.. Enumerable.Range(1, 100).Select(i => new float[] { i, i })]), Frame.OfRows<float>([2, 2], [50, 50], [20, 80]));

    [Fact]
    public void A_duplicated_column_is_learned_as_a_copy()
    {
        var data = Frame.OfRows(Array.ConvertAll(Draw(1000, random => random.Pair(0)), pair => new[] { pair[0], pair[1], pair[0] }));

        AssertOnlyTheLastIsOdd(data, Frame.OfRows([0.5, 0, 0.5], [-0.5, 0, -0.5], [0.5, 0, -0.5]));
        AssertAbove(0.95, data.FitDensity().Sample(2000, seed: 1).Read<double[]>().Share(row => Math.Abs(row[0] - row[2]) < 0.1));
    }

    [Fact]
    public void A_column_that_is_all_NaN_costs_nothing_and_is_drawn_as_NaN()
    {
        var (values, fresh) = (Draw(1000, random => random.Gaussian()), Draw(1000, random => random.Gaussian(), seed: 2));
        static Frame Padded(params double[] values) => Frame.Of(values).With("Empty", Array.ConvertAll(values, _ => float.NaN));
        var flow = Padded(values).FitDensity();

        Assert.Equal(Frame.Of(values).FitDensity().LogDensities(Frame.Of(fresh)).Average(), flow.LogDensities(Padded(fresh)).Average(), 0.03);
        Assert.All(flow.Sample(2000, seed: 1).Read<float>("Empty"), value => Assert.Equal(float.NaN, value));
        AssertOnlyTheLastIsOdd(Padded(values), Padded(0, 1, 8));
    }

    [Fact]
    public void Ten_rows_give_a_rough_but_sound_model()
    {
        var data = Frame.OfRows(Draw(10, random => random.Pair(0)));
        var flow = data.FitDensity();

        // The true mean log-density is −2.84. A model that memorised its rows would fall far below it.
        Assert.InRange(flow.LogDensities(Frame.OfRows(Draw(2000, random => random.Pair(0), seed: 2))).Average(), -4.5, -2.7);
        Assert.All(flow.Sample(200, seed: 1).Read<double[]>(), row => Assert.True(row.All(double.IsFinite)));
        AssertOnlyTheLastIsOdd(data, Frame.OfRows<double>([0, 0], [30, -30]), falseAlarmRate: 0.2);
    }

    [Fact]
    public void One_column_is_enough()
    {
        static double TwoModes(Random random) => random.Gaussian() + (random.Chance(0.5) ? -5 : 5);
        var (data, fresh) = (Frame.Of(Draw(2000, TwoModes)), Draw(5000, TwoModes, seed: 2));

        double truth = fresh.Average(x => Math.Log((Normal.PDF(-5, 1, x) + Normal.PDF(5, 1, x)) / 2));
        Assert.InRange(truth - data.FitDensity().LogDensities(Frame.Of(fresh)).Average(), -0.01, 0.05);
        AssertOnlyTheLastIsOdd(data, Frame.Of(-5.0, 5, 0));
    }

    [Fact]
    public void Two_thousand_columns_with_500_rows_are_not_overfitted()
    {
        const int columns = 2048;
        static float[] Row(Random random, double spread) => [.. Enumerable.Range(0, columns).Select(_ => (float)(spread * random.Gaussian()))];
        var (data, fresh) = (Frame.OfRows(Draw(500, random => Row(random, 1))), Frame.OfRows(Draw(100, random => Row(random, 1), seed: 2)));

        double truthPerColumn = -new Normal().Entropy;
        Assert.InRange(truthPerColumn - data.FitDensity().LogDensities(fresh).Average() / columns, -0.01, 0.06);
        var detector = data.FitDetector();
        Assert.InRange(detector.Flags(fresh).Share(), 0, 0.07);
        Assert.All(detector.Flags(Frame.OfRows(Draw(10, random => Row(random, 1.3), seed: 3))), Assert.True);
    }

    [Theory]
    [InlineData(1e-6, 0)]
    [InlineData(1e6, 0)]
    [InlineData(1, 1e9)]
    [InlineData(1, -1e9)]
    public void Changing_a_columns_unit_moves_the_log_density_by_the_Jacobian_alone(double factor, double offset)
    {
        static double[] Curved(Random random)
        {
            var pair = random.Pair(0.6);
            return [pair[0], pair[1] + pair[0] * pair[0], Math.Exp(pair[1] + 0.5 * random.Gaussian())];
        }

        var (train, fresh) = (Draw(1000, Curved), Draw(500, Curved, seed: 2));
        var (flow, detector) = (Frame.OfRows(train).FitDensity(), Frame.OfRows(train).FitDetector());

        foreach (int column in new[] { 0, 2 })
        {
            Frame Moved(double[][] rows) => Frame.OfRows(Array.ConvertAll(rows, row => row.Select((x, i) => i == column ? factor * x + offset : x).ToArray()));

            // Rounding may carry a rare row across a cut, where the density steps.
            var logDensities = flow.LogDensities(Frame.OfRows(fresh)).Zip(Moved(train).FitDensity().LogDensities(Moved(fresh))).ToArray();
            AssertAbove(0.99, logDensities.Share(pair => Math.Abs(pair.First - Math.Log(factor) - pair.Second) < 0.01));
            var pValues = detector.PValues(Frame.OfRows(fresh)).Zip(Moved(train).FitDetector().PValues(Moved(fresh))).ToArray();
            AssertAbove(0.99, pValues.Share(pair => Math.Abs(pair.First - pair.Second) < 0.01));
        }
    }

    private static void AssertOnlyTheLastIsOdd(Frame data, Frame probes, double falseAlarmRate = 0.01)
    {
        var (logDensities, detector) = (data.FitDensity().LogDensities(probes), data.FitDetector(falseAlarmRate));

        AssertFinite(logDensities);
        AssertAbove(logDensities[^1] + 1, logDensities[..^1].Min());
        AssertFinite(detector.Scores(probes));
        Assert.Equal([.. logDensities[..^1].Select(_ => false), true], detector.Flags(probes));
    }
}
