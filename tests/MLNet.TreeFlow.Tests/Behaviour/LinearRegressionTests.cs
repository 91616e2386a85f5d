using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>The readable regression gives effects in the user's own units and words.</summary>
public class LinearRegressionTests
{
    [Fact]
    public void Coefficients_are_named_and_in_the_datas_own_units()
    {
        var rows = Laws.Draw(600, random => (Area: 5000 + (900 * random.Gaussian()), Region: random.Skewed(), Promoted: random.Chance(0.7), Day: random.Next(300), Age: random.Chance(0.2) ? double.NaN : random.Gaussian(), Noise: random.Gaussian()));
        Frame table = new Frame()
            .With<double>("Area", [.. rows.Select(row => row.Area)])
            .With<string>("Region", [.. rows.Select(row => ((string[])["south", "north", "east"])[row.Region])])
            .With<bool>("Promoted", [.. rows.Select(row => row.Promoted)])
            .With<DateTime>("Day", [.. rows.Select(row => DateTime.UnixEpoch.AddDays(row.Day))])
            .With<double>("Age", [.. rows.Select(row => row.Age)])
            .With<double>("Y", [.. rows.Select(row => 40 + (0.002 * row.Area) + (3 * row.Region) - (row.Promoted ? 2 : 0) + (0.01 * row.Day) + (double.IsNaN(row.Age) ? 5 : 0) + row.Noise)]);

        var found = Fit(table).Model.Coefficients;

        Assert.Equal(["(Intercept)", "Area", "Region=east", "Region=north", "Promoted=True", "Day (per day)", "Age", "Age=(missing)"], found.Select(each => each.Name));
        Assert.Equal([null, null, "south", "south", "False", null, null, "its mean"], found.Select(each => each.Reference));
        Assert.All(found.Zip([40, 0.002, 6, 3, -2, 0.01, 0, 5]), pair => Assert.Equal(pair.Second, pair.First.Estimate, 0.8 * (pair.First.Upper - pair.First.Lower)));
        Assert.StartsWith("Region=east (against south): ", found[2].ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void With_normal_errors_the_interval_is_that_of_least_squares()
    {
        double[] x = Laws.Draw(400, random => random.Gaussian());
        double[] y = [.. x.Zip(Laws.Draw(400, random => random.Gaussian(), seed: 2), (value, noise) => value + (2 * noise))];
        var (intercept, slope) = MathNet.Numerics.Fit.Line(x, y);
        double error = x.Zip(y, (value, label) => label - intercept - (slope * value)).StandardDeviation() / x.StandardDeviation() / 20;

        Coefficient found = Fit(Frame.Of(x).With("Y", y)).Model.Coefficients[1];

        Assert.Equal(slope, found.Estimate, 0.4 * error);
        Assert.Equal(2 * 1.96 * error, found.Upper - found.Lower, 0.6 * error);
    }

    [Fact]
    public void Skewed_errors_give_the_median_and_skewed_quantiles_and_a_wild_label_changes_nothing()
    {
        double[] x = Laws.Draw(1500, random => random.Gaussian());
        double[] y = [.. x.Zip(Laws.Draw(1500, random => Math.Exp(random.Gaussian()), seed: 2), (value, noise) => (2 * value) + noise)];
        y[0] = 1e9;

        PolyaTreeRegressionTransformer fit = Fit(Frame.Of(x).With("Y", y));

        Assert.Equal(1, fit.Model.Coefficients[0].Estimate, 0.1);
        Assert.Equal(2, fit.Model.Coefficients[1].Estimate, 0.03);
        IDataView scored = fit.Transform(Frame.Of(1.0).With("Y", [3.0]));
        Assert.Equal([2.193f, 3, 7.18f], scored.Read<float[]>("Quantiles")[0], (expected, actual) => Math.Abs(actual - expected) < 0.08 * expected);
        Assert.Equal(3, scored.Read<float>("Score")[0], 0.1);
        Assert.Equal(0.5, scored.Read<float>("Cdf")[0], 0.04);
        Assert.Equal(Math.Log(0.399), scored.Read<float>("LogDensity")[0], 0.25);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_density_integrates_to_the_distribution_function(bool shapeFollows)
    {
        double[] x = Laws.Draw(200, random => random.Gaussian());
        Frame table = Frame.Of(x).With<double>("Y", [.. x.Zip(Laws.Draw(200, random => 50 * random.Exponential(), seed: 2), (value, noise) => value + noise)]);

        PredictiveDistribution row = Fit(table, options: new() { ShapeFollowsFeatures = shapeFollows, NumberOfIterations = 200 }).Model.Predict([0.5]);

        double mass = Enumerable.Range(0, 2000).Sum(k => 0.05 * row.Density(10 + (0.05 * (k + 0.5))));
        Assert.Equal(row.CumulativeDistribution(110) - row.CumulativeDistribution(10), mass, 1e-3);
        Assert.Equal(Enumerable.Range(0, 4000).Average(k => row.InverseCumulativeDistribution((k + 0.5) / 4000)), row.Mean, 0.5);
    }

    [Fact]
    public void By_an_option_the_spread_follows_the_features()
    {
        double[] x = Laws.Draw(1000, random => (double)random.Next(2));
        Frame table = Frame.Of(x).With<double>("Y", [.. x.Zip(Laws.Draw(1000, random => random.Gaussian(), seed: 2), (value, noise) => value + ((1 + value) * noise))]);

        PolyaTreeRegressionModel model = Fit(table, options: new() { ShapeFollowsFeatures = true }).Model;

        Assert.Equal(1.282, model.Predict([0.0]).InverseCumulativeDistribution(0.9), 0.25);
        Assert.Equal(1 + 2.563, model.Predict([1.0]).InverseCumulativeDistribution(0.9), 0.35);
    }

    [Fact]
    public void Groups_may_fall_into_two_camps_and_a_new_group_may_be_in_either()
    {
        var random = new Random(1);
        int[] groups = [.. Enumerable.Range(0, 800).Select(row => row / 5), 160];
        double[] y = [.. groups.Select(group => (group % 2 == 0 ? -3 : 3) + (0.5 * random.Gaussian()))];
        y[^1] = 2;

        PolyaTreeRegressionModel model = Fit(new Frame().With("G", groups).With("Y", y), "G").Model;

        // The lone row is pulled to its camp. A normal law of the effects would pull it the other way, toward 0.
        Assert.Equal("160", model.GroupEffects[^1].Name);
        Assert.InRange(model.GroupEffects[^1].Estimate, 2.3, 3.1);
        PredictiveDistribution known = model.Predict([1.0]);
        PredictiveDistribution unknown = model.Predict([999.0]);
        Assert.Equal(0.54, known.StdDev, 0.08);
        Assert.Equal(3.04, unknown.StdDev, 0.3);
        Assert.InRange(unknown.CumulativeDistribution(1) - unknown.CumulativeDistribution(-1), 0, 0.04);
    }

    [Fact]
    public void A_small_group_is_pulled_further_than_a_large_one_and_a_feature_of_groups_gets_a_wide_interval()
    {
        var random = new Random(1);
        double[] effects = Laws.Draw(40, other => other.Gaussian(), seed: 2);
        int[] groups = [.. Enumerable.Range(0, 800).Select(row => row / 20), 40, .. Enumerable.Repeat(41, 50)];
        double[] y = [.. groups.Select((group, row) => group < 40 ? effects[group] + (2 * random.Gaussian()) : 2 + (group == 40 ? 0 : 2 * random.Gaussian()))];

        var fit = Fit(Frame.Of([.. groups.Select(group => group < 40 ? group % 2 : 0.5)]).With("G", groups).With("Y", y), "G");

        Assert.InRange(fit.Model.GroupEffects[40].Estimate - effects.Average(), -0.2, 1);
        Assert.InRange(fit.Model.GroupEffects[41].Estimate + effects.Average(), 1.2, 2.6);
        double error = Math.Sqrt((effects.Variance() + 0.2) / 10);
        Assert.Equal(2 * 1.96 * error, fit.Model.Coefficients[1].Upper - fit.Model.Coefficients[1].Lower, 1.2 * error);
    }

    [Fact]
    public void A_fraction_has_a_probability_at_each_end()
    {
        double[] x = Laws.Draw(1000, random => random.NextDouble());
        Frame table = Frame.Of(x).With<double>("Y", [.. x.Zip(Laws.Draw(1000, random => random.Gaussian(), seed: 2), (value, noise) => Math.Clamp(1.2 - (1.5 * value) + (0.2 * noise), 0, 1))]);

        PolyaTreeRegressionTransformer fit = Fit(table);

        Assert.Equal(-1.5, fit.Model.Coefficients[1].Estimate, 0.1);
        Assert.Equal(0.5, fit.Model.Predict([0.8]).Density(0), 0.06);
        Assert.Equal(0.841, fit.Model.Predict([0.0]).Density(1), 0.06);
        Assert.Equal(1, fit.Model.Predict([0.0]).Median);
        Assert.Equal(0, fit.Model.Predict([0.8]).CumulativeDistribution(-0.01));
        Assert.Contains("cut off at 0 and 1", Assert.Single(fit.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Ratings_on_a_coarse_step_give_the_effect_between_the_steps()
    {
        double[] x = Laws.Draw(1500, random => (double)random.Next(2));
        Frame table = Frame.Of(x).With<int>("Y", [.. x.Zip(Laws.Draw(1500, random => random.Gaussian(), seed: 2), (value, noise) => (int)Math.Round(5 + (0.4 * value) + noise))]);

        Assert.Equal(0.4, Fit(table).Model.Coefficients[1].Estimate, 0.15);
    }

    [Fact]
    public void An_exact_line_is_found_exactly()
    {
        double[] x = Laws.Draw(50, random => random.Gaussian());

        Assert.Equal(3, Fit(Frame.Of(x).With("Y", Array.ConvertAll(x, value => 1 + (3 * value)))).Model.Coefficients[1].Estimate, 1e-6);
    }

    [Fact]
    public void What_cannot_be_estimated_is_named()
    {
        double[] a = Laws.Draw(60, random => random.Gaussian());
        double[] b = Laws.Draw(60, random => random.Gaussian(), seed: 2);
        double[] y = Laws.Draw(60, random => random.Gaussian(), seed: 3);
        Frame table = new Frame().With("A", a).With("Other", Laws.Draw(60, random => random.Gaussian(), seed: 4)).With("B", b).With("Y", y);

        var fit = Fit(table.With<double>("Sum", [.. a.Zip(b, (first, second) => first + (2 * second))]).With("Same", new int[60]));

        Assert.Equal(["(Intercept)", "A", "Other", "B"], fit.Model.Coefficients.Select(each => each.Name));
        Assert.Contains(fit.Warnings, warning => warning.StartsWith("'Sum' follows exactly from 'A', 'B',", StringComparison.Ordinal));
        Assert.Contains(fit.Warnings, warning => warning.Contains("'Same', which is the same in every row", StringComparison.Ordinal));
        Fixtures.Refused(() => Fit(table.With("G", new int[60]), "G"), "'G' has the same value in every row");
        Fixtures.Refused(() => Fit(table.With<int>("G", [.. Enumerable.Range(0, 60)]), "G"), "'G' has a different value in every row");
        Fixtures.Refused(() => Fit(table.WithVector("Wide", Laws.Draw(60, random => Laws.Draw(80, _ => random.Gaussian())))), "80 of them for 'Wide'", "60 rows");
        Fixtures.Refused(() => Fit(Frame.Of(a).With("Y", Array.ConvertAll(a, value => value > 0 ? 1 : 0))), "'Y' is only ever 0 or 1");
        Fixtures.Refused(() => Fit(Frame.Of([double.NegativeInfinity, .. a[1..]]).With("Y", y)), "'X' holds -Infinity");
    }

    [Fact]
    public void Rows_that_would_mislead_a_line_are_warned_of()
    {
        double[] x = Laws.Draw(200, random => random.Gaussian());
        double[] noise = Laws.Draw(200, random => random.Gaussian(), seed: 2);
        double[] line = [.. x.Zip(noise, (value, error) => (2 * value) + error)];
        bool[] isLoud = [.. x.Select((_, row) => row < 30)];
        void Warns(Frame table, string start) => Assert.Contains(Fit(table).Warnings, warning => warning.StartsWith(start, StringComparison.Ordinal));

        Warns(Frame.Of(x).With("Y", Array.ConvertAll(line, value => value < 0 ? 0 : 100 + value)), "Label 'Y' is exactly 0 in ");
        Warns(Frame.Of([9999, .. x[1..]]).With("Y", line), "'X' is 9999 in one row");
        Warns(new Frame().With("G", isLoud).With<double>("Y", [.. noise.Zip(isLoud, (error, loud) => loud ? 3 * error : error)]), "The label's spread changes with 'G=True'");
        Assert.Empty(Fit(Frame.Of(x).With("G", isLoud).With("Y", line)).Warnings);
    }

    [Fact]
    public void A_large_coefficient_prints_with_its_interval() =>
        Assert.Equal("A: 1000000003 (1000000001.1 to 1000000004.9)", Coefficient.OfDraws("A", "", Enumerable.Range(0, 2001).Select(k => 1e9 + 1 + (k / 500.0))).ToString());

    [Fact]
    public void Its_intervals_can_be_evaluated()
    {
        Frame Rows(int seed) => Frame.Of(Laws.Draw(1000, random => random.Gaussian(), seed)).With("Y", Laws.Draw(1000, random => random.Exponential(), seed + 10));

        Assert.Equal(0.9, new MLContext().Regression.EvaluateDistribution(Fit(Rows(1)), Rows(2)).Coverage, 0.035);
    }

    private static PolyaTreeRegressionTransformer Fit(Frame table, string group = null, PolyaTreeRegressionOptions options = null) =>
        new MLContext(1).Regression.Trainers.PolyaTree("Y", [.. table.Schema.Select(column => column.Name).Except(["Y", group])], group, options: options).Fit(table);
}
