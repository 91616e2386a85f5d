using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class WeightTests
{
    [Fact]
    public void Weights_set_the_probabilities()
    {
        var values = Draw(3000, random => random.Next(2));
        var flow = Frame.Of(values).With(Fitting.Weight, Array.ConvertAll(values, value => value == 1 ? 4f : 1f)).FitDensity();

        Assert.Equal(0.8, flow.Densities(Frame.Of(1))[0], 0.03);
    }

    [Fact]
    public void Weights_count_in_splits()
    {
        // The rows are uniform, and so are the weighted margins. Only the weights make two of the quadrants heavy.
        static bool IsHeavy(double[] row) => row[0] < 0.5 == row[1] < 0.5;
        var rows = Draw(3000, random => new[] { random.NextDouble(), random.NextDouble() });
        var flow = Frame.OfRows(rows).With(Fitting.Weight, Array.ConvertAll(rows, row => IsHeavy(row) ? 9f : 1f)).FitDensity();

        Assert.Equal(0.9, flow.Sample(10_000, seed: 1).Read<double[]>().Share(IsHeavy), 0.05);
    }

    [Fact]
    public void Weights_count_in_early_stopping()
    {
        // Most rows follow the opposite law and weigh almost nothing. Counted equally, they would stop the fit at once.
        static double[] Checkered(Random random, int shift)
        {
            int cell = random.Next(2);
            return [cell + random.NextDouble(), (cell + shift) % 2 + random.NextDouble()];
        }

        var (heavy, light) = (Draw(1000, random => Checkered(random, 0)), Draw(3000, random => Checkered(random, 1), seed: 2));
        var weighted = Frame.OfRows([.. heavy, .. light]).With<float>(Fitting.Weight, [.. heavy.Select(_ => 1f), .. light.Select(_ => 1e-4f)]);
        var fresh = Frame.OfRows(Draw(2000, random => Checkered(random, 0), seed: 3));

        // The dependence is worth log 2 = 0.69.
        Assert.Equal(Frame.OfRows(heavy).FitDensity().LogDensities(fresh).Average(), weighted.FitDensity().LogDensities(fresh).Average(), 0.15);
    }

    [Fact]
    public void Weights_count_in_calibration()
    {
        // Weighted, these draws from N(0, 2²) stand for N(0, 1). Calibrated without weights, almost no such row would be flagged.
        var values = Draw(4000, random => 2 * random.Gaussian());
        var weights = Array.ConvertAll(values, x => (float)Math.Exp(-3 * x * x / 8));
        var detector = Frame.Of(values).With(Fitting.Weight, weights).FitDetector(falseAlarmRate: 0.05);

        Assert.InRange(detector.Flags(Frame.Of(Draw(10_000, random => random.Gaussian(), seed: 2))).Share(), 0.03, 0.07);
    }

    [Fact]
    public void A_weight_of_0_equals_removing_the_row()
    {
        static Frame Table((double X, string Text, float Weight)[] rows) => new Frame()
            .With("X", Array.ConvertAll(rows, row => row.X))
            .With("Text", Array.ConvertAll(rows, row => row.Text))
            .With(Fitting.Weight, Array.ConvertAll(rows, row => row.Weight));

        // Left in, these rows would change the first column's kind and range, and add a category.
        var rows = Draw(600, random => random.Chance(0.2) ? (-1e6 * random.NextDouble(), "ghost", 0f) : (random.Next(9), random.Chance(0.5) ? "a" : "b", 1f + random.Next(3)));
        var (all, kept) = (Table(rows), Table(Array.FindAll(rows, row => row.Item3 > 0)));

        Assert.Equal(kept.FitDensity().LogDensities(all), all.FitDensity().LogDensities(all));
        Assert.Equal(kept.FitDensity().Sample(200, seed: 1).Read<string>("Text"), all.FitDensity().Sample(200, seed: 1).Read<string>("Text"));
        Assert.Equal(kept.FitDetector().Scores(all), all.FitDetector().Scores(all));
        Assert.Equal(kept.FitDetector().PValues(all), all.FitDetector().PValues(all));
    }

    [Theory]
    [InlineData(1f / 1024)]
    [InlineData(1024f)]
    public void The_unit_of_the_weights_does_not_matter(float unit)
    {
        var data = Frame.OfRows(Draw(500, random => random.Pair(0.7)));
        var weights = Draw(500, random => 1f + random.Next(4), seed: 2);
        float[] Fit(float factor) => data.With(Fitting.Weight, Array.ConvertAll(weights, weight => factor * weight)).FitDensity().LogDensities(data);

        Assert.All(Fit(1).Zip(Fit(unit)), pair => Assert.Equal(pair.First, pair.Second, 1e-3));
    }
}
