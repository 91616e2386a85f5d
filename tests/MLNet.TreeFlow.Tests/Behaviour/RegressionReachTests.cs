using static MLNet.TreeFlow.Tests.Behaviour.Laws;
using static MLNet.TreeFlow.Tests.Behaviour.Regressing;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>The regression uses all that a table has: its tails, its many categories and features, and labels that are times.</summary>
public class RegressionReachTests
{
    private static readonly DateTime Monday = new(2024, 1, 1);

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_straight_relation_holds_into_a_long_tail(int side)
    {
        var model = Table(4000, 1, random =>
        {
            double delay = side * (Math.Exp(2 + (1.2 * random.Gaussian())) - 10);
            double hour = random.NextDouble();
            return ([delay, hour], delay + (15 * Math.Sin(6 * hour)) + (10 * random.Gaussian()));
        }).FitRegression();

        Assert.All([200, 911, 3000], delay => Assert.Equal(side * delay, model.Model.Predict([side * delay, Math.PI / 6]).Mean, 0.06 * delay));
    }

    [Fact]
    public void A_relation_that_levels_off_is_not_carried_on()
    {
        var model = Points(3000, (random, x) => (10 * Math.Min(x, 0.7)) + (0.3 * random.Gaussian())).ToFrame().FitRegression();

        Assert.Equal(7, model.Model.Predict([5.0]).Median, 1.5);
        Assert.Equal(-40, model.Model.Predict([-4.0]).Median, 10.0);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    public void A_thousand_shops_are_each_learned(double priceEffect)
    {
        double[] effects = Draw(1000, random => 10 * random.Gaussian(), seed: 9);
        Frame Sales(int count, int seed)
        {
            var rows = Draw(count, random => (Shop: random.Next(1000), Price: random.Gaussian(), Noise: random.Gaussian()), seed);
            return new Frame()
                .With("Shop", Array.ConvertAll(rows, row => $"s{row.Shop}"))
                .With("Price", Array.ConvertAll(rows, row => row.Price))
                .With("Label", Array.ConvertAll(rows, row => (float)(effects[row.Shop] + (priceEffect * Math.Abs(row.Price)) + row.Noise)));
        }

        var model = new MLContext(1).Regression.Trainers.TreeFlow("Label", ["Shop", "Price"]).Fit(Sales(10_000, 1));

        Assert.Empty(model.Warnings);
        Assert.InRange(model.Rmse(Sales(2000, 2)), 0.95, 1.2);
        Assert.InRange(model.Coverage(Sales(2000, 2)), 0.86, 0.94);
    }

    [Fact]
    public void A_feature_is_found_among_hundreds_though_it_is_uncorrelated_with_the_label()
    {
        static Frame Rows(int count, int seed) => Table(count, seed, random =>
        {
            double[] x = [.. Enumerable.Range(0, 600).Select(_ => random.NextDouble())];
            return (x, Math.Sign(Math.Cos(4 * Math.PI * x[^1])) + (0.2 * random.Gaussian()));
        });

        var model = Rows(800, 1).FitRegression();

        Assert.Empty(model.Warnings);
        Assert.InRange(model.Rmse(Rows(300, 2)), 0.15, 0.5);
    }

    [Fact]
    public void A_trend_goes_on_past_the_last_date()
    {
        static Frame Days(int first, int days, int seed)
        {
            var rows = Draw(1000, random => (Day: first + random.Next(days), Noise: random.Gaussian()), seed);
            return new Frame()
                .With("Day", Array.ConvertAll(rows, row => Monday.AddDays(row.Day)))
                .With("Label", Array.ConvertAll(rows, row => (float)(50 + (0.1 * row.Day) + (row.Day % 7 == 5 ? 4 : 0) + row.Noise)));
        }

        var model = new MLContext(1).Regression.Trainers.TreeFlow("Label", "Day").Fit(Days(0, 400, 1));

        Assert.InRange(model.Rmse(Days(400, 200, 2)), 0.9, 1.4);
    }

    [Fact]
    public void A_trend_goes_on_beside_a_season()
    {
        static Frame Days(int first, int count)
        {
            var random = new Random(first);
            int[] days = [.. Enumerable.Range(first, count)];
            return new Frame()
                .With("Day", Array.ConvertAll(days, day => Monday.AddDays(day)))
                .With("Label", Array.ConvertAll(days, day => (float)(100 + (0.1 * day) + (20 * Math.Cos(Math.Tau * day / 365.25)) + (2 * random.Gaussian()))));
        }

        var model = new MLContext(1).Regression.Trainers.TreeFlow("Label", "Day").Fit(Days(0, 1096));

        AssertAbove(0.85, model.Coverage(Days(1096, 365)));
        Assert.InRange(model.Rmse(Days(1096, 365)), 1.8, 6);
    }

    [Fact]
    public void A_line_that_falls_through_zero_stays_there()
    {
        var model = Points(800, (random, x) => 105 - (100 * x) + random.Gaussian()).ToFrame().FitRegression();

        Assert.All([1.2, 10], x => Assert.InRange(model.Model.Predict([x]).Mean, 0, 3));
    }

    [Theory]
    [InlineData(9999)]
    [InlineData(double.PositiveInfinity)]
    public void A_far_off_code_is_learned_as_itself_and_does_not_end_the_line(double code)
    {
        var model = Table(1000, 1, random => random.Chance(0.03) ? ([code], -5 + random.Gaussian()) : 10 * random.NextDouble() is var x ? ([x], (2 * x) + random.Gaussian()) : default).FitRegression();

        Assert.Equal(40, model.Model.Predict([20.0]).Mean, 2.0);
        Assert.Equal(-5, model.Model.Predict([code]).Mean, 1.0);
    }

    [Fact]
    public void A_label_too_large_for_its_spread_in_a_Single_is_warned_of()
    {
        Frame data = Frame.Of(Draw(100, random => random.NextDouble())).With("Label", Draw(100, random => 1.7e9 + random.Gaussian(), seed: 2));

        Assert.Contains("too coarse", Assert.Single(new MLContext(1).Regression.Trainers.TreeFlow("Label", "X").Fit(data).Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_duration_is_predicted_as_one()
    {
        static Frame Trips(int seed)
        {
            var rows = Draw(1000, random => (Distance: 10 * random.NextDouble(), Noise: random.Gaussian()), seed);
            return new Frame()
                .With("Distance", Array.ConvertAll(rows, row => row.Distance))
                .With("Label", Array.ConvertAll(rows, row => TimeSpan.FromSeconds(Math.Round(600 + (120 * row.Distance) + (60 * row.Noise)))));
        }

        var ml = new MLContext(1);
        var model = ml.Regression.Trainers.TreeFlow("Label", "Distance").Fit(Trips(1));

        Assert.Equal(20, model.Transform(new Frame().With("Distance", [5.0])).Read<TimeSpan>("Score")[0].TotalMinutes, 0.3);
        Assert.InRange(ml.Regression.EvaluateDistribution(model, Trips(2)).Coverage, 0.86, 0.94);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_time_is_counted_from_the_time_that_it_follows_even_years_later(bool isPlainDate)
    {
        Frame Orders(DateTime start, int seed)
        {
            var rows = Draw(1000, random => (Ordered: start.AddMinutes(random.Next(500_000)), IsAbroad: random.Chance(0.3), Noise: random.Gaussian()), seed);
            DateTime[] arrivals = Array.ConvertAll(rows, row => row.Ordered.AddMinutes(Math.Round(1440 * ((row.IsAbroad ? 20 : 8) + (2 * row.Noise)))));
            return new Frame()
                .With("Ordered", Array.ConvertAll(rows, row => row.Ordered))
                .With("IsAbroad", Array.ConvertAll(rows, row => row.IsAbroad))
                .With("Label", Array.ConvertAll(arrivals, time => isPlainDate ? time.Date : time));
        }

        var ml = new MLContext(1);
        var model = ml.Regression.Trainers.TreeFlow("Label", ["Ordered", "IsAbroad"]).Fit(Orders(Monday, 1));
        using var saved = new MemoryStream();
        ml.Model.Save(model, Orders(Monday, 1).Schema, saved);
        IDataView later = ml.Model.Load(saved, out _).Transform(Orders(Monday.AddYears(2), 2));

        Assert.InRange(later.Read<DateTime>("Score").Zip(later.Read<DateTime>("Label")).Average(row => Math.Abs((row.First - row.Second).TotalDays)), 1.4, 1.8);
        Assert.All(later.Read<DateTime[]>("Quantiles"), quantiles => Assert.Equal(isPlainDate, quantiles.All(time => time == time.Date)));
        Assert.InRange(ml.Regression.EvaluateDistribution(model, Orders(Monday.AddYears(2), 3)).Coverage, 0.86, 0.96);
    }

    [Fact]
    public void A_time_with_nothing_to_count_from_is_predicted_to_the_second()
    {
        var rows = Draw(500, random => (X: random.NextDouble(), Noise: random.Gaussian()));
        Frame data = new Frame()
            .With("X", Array.ConvertAll(rows, row => row.X))
            .With("Label", Array.ConvertAll(rows, row => Monday.AddSeconds((600 * row.X) + (5 * row.Noise))));

        var model = new MLContext(1).Regression.Trainers.TreeFlow("Label", "X").Fit(data);

        Assert.Equal(Monday.AddSeconds(300), model.Transform(Frame.Of(0.5)).Read<DateTime>("Score")[0], TimeSpan.FromSeconds(3));
    }

    [Fact]
    public void A_label_of_another_type_does_not_stop_scoring()
    {
        var model = Points(200, (random, x) => Math.Round(20 * x) + random.Next(5)).ToFrame().FitRegression();
        string[] outputs = ["Score", "LogDensity", "Cdf"];
        float[] Outputs(Frame rows) => [.. outputs.Select(name => model.Transform(rows).Read<float>(name)[0])];
        float[] expected = Outputs(At(0.5f).With("Label", [12f]));

        Assert.Equal(expected, Outputs(At(0.5f).With("Label", [12])));
        Assert.Equal(expected, Outputs(At(0.5f).With("Label", [12.0])));
        Assert.Equal([expected[0], float.NaN, float.NaN], Outputs(At(0.5f).With("Label", ["?"])));
        Assert.Equal([expected[0], float.NaN, float.NaN], Outputs(At(0.5f).WithVector<float>("Label", [[1, 2]])));
    }
}
