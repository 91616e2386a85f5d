using static MLNet.TreeFlow.Tests.Behaviour.Laws;
using static MLNet.TreeFlow.Tests.Behaviour.Regressing;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>A 90% interval holds about 90% of labels, also for rows that are unlike those of training.</summary>
public class HonestIntervalTests
{
    [Theory]
    [InlineData(25, false)]
    [InlineData(100, false)]
    [InlineData(100, true)]
    [InlineData(600, false)]
    public void A_new_category_gets_the_spread_between_categories(int shops, bool isOneHot)
    {
        // Evenly spread normal effects, so that the known shops are a fair sample of the new ones.
        double Effect(int shop) => 10 * MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, shop < shops ? (shop + 0.5) / shops : (shop - shops + 0.5) / 500);
        Frame Sales(int count, int first, int number, int seed)
        {
            var rows = Draw(count, random => (Shop: first + random.Next(number), Price: random.Gaussian(), Noise: random.Gaussian()), seed);
            return new Frame()
                .With("Shop", Array.ConvertAll(rows, row => $"s{row.Shop}"))
                .With("Price", Array.ConvertAll(rows, row => (float)row.Price))
                .With("Label", Array.ConvertAll(rows, row => (float)(Effect(row.Shop) + (3 * row.Price) + row.Noise)));
        }

        var ml = new MLContext(1);
        IEstimator<ITransformer> trainer = ml.Regression.Trainers.TreeFlow("Label", ["Shop", "Price"]);
        ITransformer model = (isOneHot ? ml.Transforms.Categorical.OneHotEncoding("Shop").Append(trainer) : trainer).Fit(Sales(3000, 0, shops, 1));

        Assert.InRange(model.Coverage(Sales(1000, shops, 500, 2)), 0.85, 0.95);
        Assert.InRange(model.Coverage(Sales(1000, 0, shops, 3)), 0.85, 0.95);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.9, false)]
    [InlineData(0.5, true)]
    public void A_first_missing_value_gets_what_its_feature_explained(double correlation, bool isSkewed)
    {
        Frame Rows(int count, bool hasGap, int seed) => Table(count, seed, random =>
        {
            double[] x = random.Pair(correlation);
            double label = isSkewed ? Math.Exp((0.6 * x[0]) + (0.1 * random.Gaussian())) : (10 * x[0]) + x[1] + random.Gaussian();
            return ([hasGap ? double.NaN : x[0], x[1]], label);
        });

        Assert.InRange(Rows(2000, false, 1).FitRegression().Coverage(Rows(1000, true, 2)), 0.85, 0.95);
    }

    [Fact]
    public void Several_first_missing_values_add_up_and_a_useless_one_costs_nothing()
    {
        static Frame Rows(int count, int seed, params int[] gaps) => Table(count, seed, random =>
        {
            double[] x = [.. Enumerable.Range(0, 4).Select(_ => random.Gaussian())];
            return ([.. x.Select((value, j) => gaps.Contains(j) ? double.NaN : value)], (5 * (x[0] + x[1] - x[2])) + random.Gaussian());
        });
        var model = Rows(2000, 1).FitRegression();

        Assert.InRange(model.Coverage(Rows(1000, 2, 0, 1, 2)), 0.85, 0.95);
        Assert.Equal(Width(model, Rows(200, 2)), Width(model, Rows(200, 2, 3)), 0.15);
    }

    [Fact]
    public void A_first_missing_value_gives_a_level_its_overall_probability()
    {
        var model = Table(2000, 1, random => random.NextDouble() is var x ? ([x], x < 0.3 ? 0 : 5 + random.Gaussian()) : default).FitRegression();

        Assert.Equal(0.3, model.Model.Predict([double.NaN]).Density(0), 0.06);
    }

    [Fact]
    public void Named_groups_give_intervals_that_hold_for_new_ones()
    {
        var ml = new MLContext(1);
        var model = ml.Regression.Trainers.TreeFlow(options: new() { GroupColumnName = "Patient" }).Fit(Visits(200, 10, seed: 1));

        Assert.Empty(model.Warnings);
        Assert.InRange(model.Coverage(ml.Transforms.DropColumns("Patient").Fit(Visits(1, 1, 2)).Transform(Visits(1000, 1, seed: 2))), 0.85, 0.95);
    }

    [Fact]
    public void Rows_with_no_group_are_warned_of()
    {
        Frame data = Visits(60, 2, 1).With("Ward", [.. Enumerable.Range(0, 120).Select(row => row < 10 ? double.NaN : row / 2)]);

        var model = new MLContext(1).Regression.Trainers.TreeFlow(options: new() { GroupColumnName = "Ward" }).Fit(data);

        Assert.Contains("missing in 10 of 120 rows", Assert.Single(model.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_new_category_of_a_skewed_label_keeps_the_overall_mean()
    {
        var rows = Draw(3000, random => (Shop: random.Next(60), Noise: random.Gaussian()));
        float[] labels = Array.ConvertAll(rows, row => (float)Math.Exp(3 + MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, (row.Shop + 0.5) / 60) + (0.3 * row.Noise)));
        Frame data = Frame.Of(Array.ConvertAll(rows, row => $"s{row.Shop}")).With("Label", labels);

        var model = new MLContext(1).Regression.Trainers.TreeFlow("Label", "X").Fit(data);

        Assert.Equal(labels.Average(), model.Transform(Frame.Of("new")).Read<float>("Score")[0], 0.12 * labels.Average());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Rows_that_look_grouped_are_warned_of(bool oneFeatureVaries) =>
        Assert.Contains("GroupColumnName", Assert.Single(Visits(100, 8, 1, oneFeatureVaries).FitRegression().Warnings), StringComparison.Ordinal);

    [Fact]
    public void Coarse_features_that_recur_by_chance_are_not_groups() =>
        Assert.Empty(Table(1500, 1, random => ([random.Next(20), random.Next(16), random.Next(2)], random.Gaussian())).FitRegression().Warnings);

    [Theory]
    [InlineData("Label", "the label")]
    [InlineData("Features", "a vector")]
    [InlineData("Ward", "same value in every row")]
    [InlineData("Nobody", "Nobody")]
    public void A_group_column_that_cannot_serve_is_refused(string name, string reason)
    {
        var trainer = new MLContext(1).Regression.Trainers.TreeFlow(options: new() { GroupColumnName = name });

        var error = Assert.ThrowsAny<ArgumentException>(() => trainer.Fit(Visits(10, 4, 1).With("Ward", new int[40])));

        Assert.Contains(reason, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("exponential")]
    [InlineData("lognormal")]
    public void The_quiet_and_the_noisy_thirds_are_each_covered(string noise)
    {
        Frame Rows(int count, int seed, double from, double to) => Table(count, seed, random =>
        {
            double x = from + ((to - from) * random.NextDouble());
            double z = random.Gaussian();
            double error = noise == "exponential" ? -Math.Log(random.NextDouble()) : Math.Exp(0.7 * random.Gaussian());
            return ([x, z, random.NextDouble()], (2 * Math.Sin(4 * x)) + z + ((0.05 + (2 * x * x)) * error));
        });

        // The rows of one third fix its coverage only to within a point, so two fits are averaged.
        var models = Enumerable.Range(1, 2).Select(seed => Rows(6000, seed, 0, 1).FitRegression()).ToArray();

        Assert.All([0, 1, 2], third => Assert.InRange(models.Average(model => model.Coverage(Rows(5000, 10, third / 3.0, (third + 1) / 3.0))), 0.87, 0.93));
    }

    [Theory]
    [InlineData(6)]
    [InlineData(20)]
    public void Very_few_rows_are_warned_of(int rows) =>
        Assert.Contains("too few", Assert.Single(Points(rows, Fan).ToFrame().FitRegression().Warnings), StringComparison.Ordinal);

    [Fact]
    public void The_fewest_rows_without_a_warning_are_covered()
    {
        var models = Enumerable.Range(1, 20).Select(seed => Points(30, Fan, seed).ToFrame().FitRegression()).ToArray();

        Assert.All(models, model => Assert.Empty(model.Warnings));
        Assert.InRange(models.Average(model => model.Coverage(Points(300, Fan, seed: 99).ToFrame())), 0.85, 0.95);
    }

    [Theory]
    [InlineData(3, 0)]
    [InlineData(0, 1)]
    [InlineData(0, 0)]
    public void Intervals_widen_with_the_distance_from_the_training_range(double slope, double wave)
    {
        var model = Points(1500, (random, x) => (slope * x) + (wave * Math.Sin(9 * x)) + (0.3 * random.Gaussian())).ToFrame().FitRegression();

        foreach (float[] xs in (float[][])[[0.98f, 2, 5, 20, 1000], [0.02f, -1, -4, -19, -1000]])
        {
            double[] widths = Array.ConvertAll(xs, x => Width(model, At(x)));
            Assert.All(widths.Zip(widths[1..]), pair => AssertAbove(1.1 * pair.First, pair.Second));
        }
    }

    private static double Width(ITransformer model, IDataView rows) => model.Quantiles(rows).Average(quantiles => quantiles[^1] - quantiles[0]);

    private static Frame Visits(int patients, int each, int seed, bool oneFeatureVaries = false)
    {
        var random = new Random(seed);
        var rows = Enumerable.Range(0, patients).SelectMany(patient =>
        {
            float[] x = [.. Enumerable.Range(0, 5).Select(_ => (float)random.Gaussian())];
            double effect = random.Gaussian();
            return Enumerable.Range(0, each).Select(_ => (
                Patient: $"p{patient}",
                Features: oneFeatureVaries ? [.. x, random.NextSingle()] : x,
                Label: (float)(x[0] + effect + (0.2 * random.Gaussian()))));
        }).ToArray();
        return new Frame()
            .With("Patient", Array.ConvertAll(rows, row => row.Patient))
            .WithVector("Features", Array.ConvertAll(rows, row => row.Features))
            .With("Label", Array.ConvertAll(rows, row => row.Label));
    }
}
