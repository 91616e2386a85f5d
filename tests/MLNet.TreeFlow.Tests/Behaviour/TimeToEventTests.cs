using static MLNet.TreeFlow.Tests.Behaviour.Surviving;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>The default time to event recovers known laws, under every kind of censoring.</summary>
public class TimeToEventTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(0.25)]
    public void With_no_features_it_agrees_with_Kaplan_Meier(double step)
    {
        double Recorded(double time) => step == 0 ? time : step * Math.Floor(time / step);
        var rows = Laws.Draw(400, random => (Time: Recorded(random.Chance(0.4) ? 2 * random.Exponential() : 12 + (2 * random.Gaussian())), Seen: Recorded(25 * random.NextDouble())));
        double[] times = [.. rows.Select(row => Math.Min(row.Time, row.Seen))];
        bool[] events = [.. rows.Select(row => row.Time <= row.Seen)];

        SurvivalDistribution curve = Times(times, events).FitSurvival().At();

        double survival = 1;
        foreach (double time in times.Distinct().Order().Where(time => time < 14))
        {
            survival *= 1 - ((double)times.Where((other, row) => other == time && events[row]).Count() / times.Count(other => other >= time));
            Assert.Equal(survival, curve.Survival(time), 0.015);
        }
    }

    [Theory]
    [InlineData(365)]
    [InlineData(30)]
    public void Events_on_renewal_dates_are_not_spread_over_the_term(int term)
    {
        var rows = Laws.Draw(10_000, random => (Time: term * Math.Ceiling(random.Exponential() / -Math.Log(0.7)), Seen: random.Next(1, 4 * term)));

        SurvivalDistribution curve = Times<double, bool>([.. rows.Select(row => Math.Min(row.Time, row.Seen))], [.. rows.Select(row => row.Time <= row.Seen)]).FitSurvival().At();

        Assert.All((double[])[0.5, 1, 1.5, 2, 3], terms => Assert.Equal(Math.Pow(0.7, Math.Floor(terms)), curve.Survival(terms * term), 0.025));
    }

    [Fact]
    public void Rows_that_were_looked_at_once_are_judged_by_Turnbulls_curve()
    {
        var rows = Laws.Draw(4000, random => (Time: random.Exponential(), Look: 3 * random.NextDouble()));
        Frame table = new Frame()
            .With<double>("Time", [.. rows.Select(row => row.Time <= row.Look ? 0 : row.Look)])
            .With<double>("By", [.. rows.Select(row => row.Time <= row.Look ? row.Look : double.NaN)]);

        TimeToEventMetrics metrics = new MLContext().Regression.EvaluateTimeToEvent(table.FitSurvival(new() { UpperTimeColumnName = "By" }), table);

        Assert.All(metrics.Times.Zip(Assert.Single(metrics.RiskGroups).Observed), each => Assert.Equal(Math.Exp(-each.First), each.Second, 0.08));
        Assert.Equal(double.NaN, metrics.IntegratedBrierScore);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(1.5)]
    public void A_linear_method_names_a_category_without_events(double rowsForEachOfIt)
    {
        var rows = Laws.Draw(120, random => (Plan: random.Chance(1 / rowsForEachOfIt) ? "free" : "paid", Time: random.Exponential()));
        Frame table = Times<double, bool>([.. rows.Select(row => row.Time)], [.. rows.Select(row => row.Plan == "paid")]).With<string>("Plan", [.. rows.Select(row => row.Plan)]);

        var fit = table.FitSurvival(new() { Method = TimeToEventMethod.ProportionalHazards });

        Assert.Contains(fit.Warnings, warning => warning.StartsWith("No event came in the rows with 'Plan=free',", StringComparison.Ordinal));
    }

    [Fact]
    public void With_no_censoring_it_agrees_with_the_regression()
    {
        Frame rows = Censored(3000, random => 4 * random.NextDouble(), (random, x) => 10 + (3 * Math.Sin(2 * x)) + ((0.5 + (x / 4)) * random.Gaussian()), meanFollowUp: 1e12);

        TimeToEventTransformer survival = rows.FitSurvival();
        var regression = new MLContext(1).Regression.Trainers.TreeFlow("Time", "X").Fit(rows);

        foreach (double x in (double[])[0.5, 1.5, 2.5, 3.5])
        {
            foreach (double share in (double[])[0.1, 0.5, 0.9])
                Assert.Equal(regression.Model.Predict([x]).InverseCumulativeDistribution(share), survival.At(x).InverseCumulativeDistribution(share), 0.35);
        }
    }

    [Fact]
    public void With_half_of_the_rows_censored_it_recovers_hazards_that_cross()
    {
        static double ShapeOf(double x) => x == 0 ? 0.6 : 3;
        Frame rows = Censored(4000, random => random.Next(2), (random, x) => 10 * Math.Pow(random.Exponential(), 1 / ShapeOf(x)), meanFollowUp: 10);

        TimeToEventTransformer fit = rows.FitSurvival();

        Assert.InRange(rows.Read<bool>("Event").Count(came => came), 1800, 2200);
        foreach (double x in (double[])[0, 1])
            Assert.All((double[])[1, 4, 8, 12, 16], time => Assert.Equal(Math.Exp(-Math.Pow(time / 10, ShapeOf(x))), fit.At(x).Survival(time), 0.04));
    }

    [Fact]
    public void A_spike_that_only_some_rows_have_stays_with_them()
    {
        // Half of those with X = 1 leave in month 12, and few of them in any other.
        static double Months(Random random, double x) => Enumerable.Range(1, 999).FirstOrDefault(month => random.Chance(x == 0 ? 0.05 : month == 12 ? 0.5 : 0.005), 999);

        TimeToEventTransformer fit = Censored(4000, random => random.Next(2), Months, meanFollowUp: 30).FitSurvival();

        Assert.Equal(0.95, fit.At(0).Survival(1, soFar: 11), 0.03);
        Assert.Equal(0.5, fit.At(1).Survival(1, soFar: 11), 0.06);
        Assert.Equal(Math.Pow(0.995, 11), fit.At(1).Survival(11), 0.03);
    }

    [Theory]
    [InlineData(TimeToEventMethod.TreeFlow)]
    [InlineData(TimeToEventMethod.AcceleratedFailureTime)]
    public void Events_seen_only_between_two_looks_give_the_true_curve(TimeToEventMethod method)
    {
        var rows = Laws.Draw(1500, random => (X: random.Next(2), Time: 5 * random.Exponential(), First: 6 * random.NextDouble(), Gap: 8 * random.NextDouble()))
            .Select(row => (row.X, Time: row.Time * (1 + row.X), row.First, Second: row.First + row.Gap)).ToArray();
        Frame looks = Frame.Of([.. rows.Select(row => row.X)])
            .With<double>("Time", [.. rows.Select(row => row.Time <= row.First ? double.NaN : row.Time <= row.Second ? row.First : row.Second)])
            .With<double>("By", [.. rows.Select(row => row.Time <= row.First ? row.First : row.Time <= row.Second ? row.Second : double.NaN)]);

        TimeToEventTransformer fit = looks.FitSurvival(new() { UpperTimeColumnName = "By", Method = method });

        foreach (double x in (double[])[0, 1])
            Assert.All((double[])[1, 3, 6, 10], time => Assert.Equal(Math.Exp(-time / 5 / (1 + x)), fit.At(x).Survival(time), 0.05));
        Assert.InRange(new MLContext().Regression.EvaluateTimeToEvent(fit, looks).Concordance, 0.55, 0.75);
    }

    [Fact]
    public void Weights_count_as_rows()
    {
        double[] times = Laws.Draw(2000, random => (random.Chance(0.5) ? 1 : 10) + random.NextDouble());

        var fit = Times(times, Array.ConvertAll(times, _ => true)).With(Fitting.Weight, Array.ConvertAll(times, time => time < 5 ? 3.0 : 1)).FitSurvival();

        Assert.Equal(0.25, fit.At().Survival(5), 0.02);
    }

    [Fact]
    public void Events_at_time_zero_have_a_probability()
    {
        Frame rows = Censored(2000, random => random.Next(2), (random, x) => random.Chance(x == 0 ? 0.05 : 0.4) ? 0 : 5 * random.Exponential(), meanFollowUp: 10);

        TimeToEventTransformer fit = rows.FitSurvival();

        Assert.Equal(0.95, fit.At(0).Survival(0), 0.03);
        Assert.Equal(0.6, fit.At(1).Survival(0), 0.04);
        Assert.Equal(0, fit.At(1).InverseCumulativeDistribution(0.2));
    }

    [Fact]
    public void Curves_never_rise_and_their_parts_agree()
    {
        Frame rows = Censored(500, random => random.Gaussian(), (random, x) => Math.Exp(x + random.Gaussian()), meanFollowUp: 2);
        TimeToEventTransformer fit = rows.FitSurvival().WithHorizons([.. Enumerable.Range(0, 300).Select(k => Math.Pow(1.1, k - 150))]);

        Assert.All(fit.Transform(Frame.Of(-1e9, -2, 0, double.NaN, 3, 1e9)).Read<float[]>("Survival"), curve => Assert.Equal(curve.OrderDescending(), curve));
        SurvivalDistribution row = fit.At(0.5);
        Assert.Equal(0.5, row.Survival(row.Median), 1e-8);
        Assert.Equal(row.Survival(3) / row.Survival(1), row.Survival(2, soFar: 1), 1e-12);
        Assert.Equal((float)row.Median, fit.Transform(Frame.Of(0.5)).Read<float>("Score")[0]);
    }

    [Fact]
    public void A_median_or_a_horizon_past_the_longest_follow_up_is_marked()
    {
        var rows = Laws.Draw(1000, random => (X: random.Next(2), Time: random.Exponential())).Select(row => (row.X, Time: row.Time * (row.X == 0 ? 2 : 100))).ToArray();
        Frame table = Times([.. rows.Select(row => Math.Min(row.Time, 10))], rows.Select(row => row.Time <= 10).ToArray()).With<int>("X", [.. rows.Select(row => row.X)]);

        TimeToEventTransformer fit = table.FitSurvival(horizons: [5, 30]);

        Assert.Equal([false, true], fit.Transform(Frame.Of(0, 1)).Read<bool>("IsExtrapolated"));
        Assert.Contains("the horizon 30", Assert.Single(fit.Warnings), StringComparison.Ordinal);
        Assert.Empty(fit.WithHorizons(10).Warnings);
        Assert.Contains("2 horizons from 11", Assert.Single(fit.WithHorizons(12, 11).Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_TimeSpan_is_counted_in_days()
    {
        TimeSpan[] spans = Laws.Draw(500, random => TimeSpan.FromDays(20 + random.Gaussian()));

        Assert.Equal(20, Times(spans, Array.ConvertAll(spans, _ => 1)).FitSurvival().At().Median, 0.2);
    }

    [Fact]
    public void Times_and_events_that_make_no_sense_are_refused_by_row_or_column()
    {
        double[] times = [1, 2, 3, 0, 5, 6];
        double[] events = [1, 0, 1, 1, 0, 1];
        var between = new TimeToEventOptions { UpperTimeColumnName = "By" };

        Fixtures.Refused(() => Times([1, 2, -3, 4, 5, 6], events).FitSurvival(), "'Time' is -3 in row 2");
        Fixtures.Refused(() => Times([1, double.PositiveInfinity, 3, 4, 5, 6], events).FitSurvival(), "'Time' is Infinity in row 1");
        Fixtures.Refused(() => Times(times, [1, 0, 1, 2, 0, 1]).FitSurvival(), "'Event' is 2 in row 3");
        Fixtures.Refused(() => Times(times, [1, 0, 1, 1, double.NaN, 1]).FitSurvival(), "'Event' is missing in row 4");
        Fixtures.Refused(() => Times(times, new bool[6]).FitSurvival(), "'Event' shows no event");
        Fixtures.Refused(() => Times(times, Array.ConvertAll(times, _ => "left")).FitSurvival(), "Event column 'Event' is String");
        Fixtures.Refused(() => Times(new DateTime[6], events).FitSurvival(), "Time column 'Time' is DateTime", "start date");
        Fixtures.Refused(() => Times(times, events).With<double>("By", [1, 2, 3, 4, 4.5, 6]).FitSurvival(between), "'By' is 4.5 in row 4", "'Time' of 5");
        Fixtures.Refused(() => Times(times, events).FitSurvival(horizons: [1, -1]), "horizons[1] is -1");
        Fixtures.Refused(() => new MLContext().Regression.Trainers.TimeToEvent("Time", "Event", ["X", "Event"]), "'Event' is named twice");
        Assert.Contains("Skipped 1 rows", Assert.Single(Times([1, 2, 3, 0, double.NaN, 6], events).FitSurvival().Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void The_log_likelihood_is_that_of_the_true_law()
    {
        Frame Rows(int seed) => Censored(4000, random => random.Next(2), (random, x) => (3 + (6 * x)) * random.Exponential(), meanFollowUp: 6, seed);
        Frame test = Rows(2);
        double truth = test.Read<double>().Zip(test.Read<double>("Time"), test.Read<bool>("Event"))
            .Average(row => (-row.Second / (3 + (6 * row.First))) - (row.Third ? Math.Log(3 + (6 * row.First)) : 0));

        Assert.Equal(truth, new MLContext().Regression.EvaluateTimeToEvent(Rows(1).FitSurvival(), test).LogLikelihood, 0.01);
    }
}
