using static MLNet.TreeFlow.Tests.Behaviour.Laws;
using static MLNet.TreeFlow.Tests.Behaviour.Shop;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class CalendarTests
{
    [Fact]
    public void The_detector_takes_next_month_as_normal_and_still_flags_odd_times()
    {
        var detector = Sales(Times(3000, January, 31)).FitDetector();
        DateTime[] odd = [new(2024, 2, 6, 3, 0, 0), new(1925, 2, 4, 12, 0, 0), new(2024, 2, 4, 12, 0, 0), new(2204, 2, 6, 12, 0, 0)];

        Assert.InRange(detector.Flags(Sales(Times(4000, February, 29, seed: 2), seed: 2)).Share(), 0.004, 0.02);
        Assert.All(detector.Flags(Sales(odd)), Assert.True);
        Assert.All(detector.Contributions(Sales(odd)), parts => Assert.True(parts is [var sold, var price] && sold > price));
        Assert.Equal(["Sold: Integer, in steps of 1 minute", "Price: Continuous, in steps of 0.01"], detector.Model.Columns.Select(column => column.ToString()));
    }

    [Fact]
    public void The_detector_reads_digits_as_dates()
    {
        var detector = Frame.Of([.. Times(1000, January, 60).Select(Digits)]).With("Price", Draw(1000, random => random.Gaussian(), seed: 5)).FitDetector();

        Assert.Equal([false, true, true], detector.Flags(Frame.Of(20240402, 20240231, 19250203).With("Price", [0.0, 0, 0])));
    }

    [Fact]
    public void The_detector_sees_the_gap_between_two_times()
    {
        Frame Trips(DateTime start, int seed, double hours = 0)
        {
            DateTime[] starts = Draw(2000, random => start.AddSeconds(random.Next(30 * 86_400)), seed);
            double[] seconds = Draw(2000, random => hours != 0 ? 3600 * hours : 60 + random.Next(1500), seed + 10);
            return new Frame().With("Start", starts).With("End", [.. starts.Zip(seconds, (time, length) => time.AddSeconds(length))]);
        }
        var detector = Trips(January, 1).FitDetector();

        Assert.InRange(detector.Flags(Trips(February, 2)).Share(), 0.003, 0.02);
        Assert.Equal(1, detector.Flags(Trips(February, 2, hours: -1)).Share());
    }

    [Theory]
    [InlineData(29, 20_000)]
    [InlineData(10, 8000)]
    [InlineData(2, 2000)]
    public void A_later_period_with_the_same_pattern_has_not_drifted(int days, int rows)
    {
        DriftReport report = new MLContext(1).Data.CompareDistributions(Sales(Times(20_000, January, 31)), Sales(Times(rows, February, days, seed: 2), seed: 2));

        Assert.False(report.HasDrift, report.ToString());
        Assert.Equal(["Sold", "Price"], report.Columns.Select(column => column.Name));
        Assert.StartsWith("Sold: the dates moved on, from [2024-01-01 to 2024-01-31] to [2024-02-01", Assert.Single(report.Notes).ToString());
    }

    [Fact]
    public void Drift_names_the_part_of_a_time_that_changed()
    {
        Frame reference = Sales(Times(2000, January, 31));
        DateTime[] later = Times(2000, February, 29, seed: 2);
        string Regions(Func<DateTime, DateTime> change) => string.Join('\n', new MLContext(1).Data
            .CompareDistributions(reference, Sales([.. later.Select((time, i) => i % 10 == 0 ? change(time) : time)], seed: 2)).Columns[0].Regions);

        Assert.StartsWith("Sold, time of day 0", Regions(time => time.Date.AddHours(3).AddMinutes(time.Minute)));
        Assert.StartsWith("Sold, weekday is 'Sunday'", Regions(time => time.AddDays(7 - (int)time.DayOfWeek)));
        Assert.StartsWith("Sold is 'long before the period'", Regions(time => DateTime.UnixEpoch));
    }

    [Fact]
    public void Birth_dates_that_change_within_their_period_have_drifted()
    {
        Frame Born(double power, int seed) => Frame.Of(Draw(2000, random => new DateTime(1950, 1, 1).AddDays((int)(20_000 * Math.Pow(random.NextDouble(), power))), seed));

        DriftReport report = new MLContext(1).Data.CompareDistributions(Born(1, 1), Born(0.7, 2));

        Assert.True(report.Columns[0].Drifted);
        Assert.Empty(report.Notes);
    }

    [Fact]
    public void Regression_and_classification_predict_next_quarter_from_the_weekday_and_hour()
    {
        static bool IsBusy(DateTime time) => IsWeekend(time) || time.Hour is >= 17 and < 20;
        Frame Quarter(DateTime start, int seed)
        {
            DateTime[] times = Draw(2000, random => start.AddMinutes(random.Next(90 * 1440)), seed);
            float[] noise = Draw(2000, random => (float)random.Gaussian(), seed + 10);
            return new Frame().With("Time", times).With("Busy", [.. times.Select(IsBusy)]).With("Label", [.. times.Zip(noise, (time, error) => (IsBusy(time) ? 10 : 0) + error)]);
        }
        var ml = new MLContext(1);
        Frame next = Quarter(April, 2);

        var regression = ml.Regression.Trainers.TreeFlow("Label", ["Time"]).Fit(Quarter(January, 1));
        var classifier = ml.BinaryClassification.Trainers.PolyaTree("Busy", ["Time"]).Fit(Quarter(January, 1));

        Assert.InRange(regression.Rmse(next), 0.9, 1.4);
        Assert.InRange(regression.Coverage(next), 0.85, 0.95);
        AssertAbove(0.95, ml.BinaryClassification.Evaluate(classifier.Transform(next), "Busy").Accuracy);
        Assert.Equal("Time, weekday", Assert.Single(classifier.Model.Features).Name);
        Assert.All(classifier.Contributions(next).Zip(classifier.Scores(next)), row =>
            Assert.Equal(row.Second, row.First.Single() + classifier.Model.Intercepts[1] - classifier.Model.Intercepts[0], 1e-4));
    }

    [Fact]
    public void Regression_sees_the_season_once_the_data_spans_two_years()
    {
        Frame Days(DateTime start, int days, int seed)
        {
            DateTime[] dates = Draw(1500, random => start.AddDays(random.Next(days)), seed);
            float[] noise = Draw(1500, random => (float)random.Gaussian(), seed + 10);
            return new Frame().With("Day", dates).With("Label", [.. dates.Zip(noise, (date, error) => (date.Month is 2 or 7 ? 10 : 0) + error)]);
        }

        var regression = new MLContext(1).Regression.Trainers.TreeFlow("Label", "Day").Fit(Days(January.AddYears(-3), 1095, 1));

        Assert.InRange(regression.Rmse(Days(January, 365, 2)), 0.9, 1.5);
    }

    [Theory]
    [InlineData(1095, 1)]
    [InlineData(90, 30)]
    public void Regression_carries_the_latest_level_forward(int days, int daysApart)
    {
        DateTime[] dates = Draw(1200, random => January.AddDays(random.Next(days) / daysApart * daysApart));
        DateTime change = January.AddDays(0.6 * days);
        float[] labels = [.. dates.Zip(Draw(1200, random => (float)random.Gaussian(), seed: 2), (date, error) => (date > change ? 150 : 100) + error)];

        var regression = new MLContext(1).Regression.Trainers.TreeFlow("Label", "X").Fit(Frame.Of(dates).With("Label", labels));

        Assert.All(regression.Scores(Frame.Of(dates.Max(), dates.Max().AddDays(3))), score => Assert.Equal(150, score, 3.0));
    }

    [Fact]
    public void Stand_in_dates_neither_hide_wrong_years_nor_pass_for_drift()
    {
        Frame Accounts(DateTime start, int seed)
        {
            DateTime[] opened = Times(1500, start, 31, seed);
            var random = new Random(seed + 10);
            return new Frame().With("Opened", opened).With("Closed", [.. opened.Select(time => random.Chance(0.3) ? DateTime.MaxValue.Date : time.AddDays(random.Next(9)))]);
        }
        var detector = Sales([.. Times(1500, January, 60), .. Enumerable.Repeat(new DateTime(1900, 1, 1), 4)]).FitDetector();

        Assert.All(detector.Flags(Sales([new(1925, 2, 4, 12, 0, 0), new(2042, 2, 4, 12, 0, 0)])), Assert.True);
        Assert.False(new MLContext(1).Data.CompareDistributions(Accounts(January, 1), Accounts(April, 2)).HasDrift);
    }

    [Fact]
    public void A_gap_that_grows_with_the_calendar_is_not_odd_later()
    {
        Frame Orders(DateTime start, int seed)
        {
            DateTime[] placed = Times(2000, start, 90, seed);
            var random = new Random(seed + 10);
            return Sales(placed, seed).With("SignedUp", [.. placed.Select(time => January.AddDays(-60).AddDays((int)(random.NextDouble() * (60 + (time - January).Days))))]);
        }

        Assert.InRange(Orders(January, 1).FitDetector().Flags(Orders(April, 2)).Share(), 0, 0.025);
    }

    [Fact]
    public void Screening_judges_a_time_by_its_best_part()
    {
        DateTime[] starts = Draw(1000, random => January.AddSeconds(random.Next(200 * 86_400)));
        int[] minutes = Draw(1000, random => random.Next(60), seed: 2);
        Frame data = new Frame().With("Start", starts).With("End", [.. starts.Zip(minutes, (time, length) => time.AddMinutes(length))])
            .With("Night", [.. starts.Select(time => time.Hour < 6)]).With("Long", [.. minutes.Select(length => length > 40)]);
        var ml = new MLContext(1);

        SlotScore night = ml.Data.ScreenColumns(data, "Night", ["Start"]).Single();
        IReadOnlyList<SlotScore> length = ml.Data.ScreenColumns(data, "Long", ["Start", "End"]);

        Assert.True(night is { Name: "Start", Part: "time of day", Selected: true, Evidence: > 100 });
        Assert.Equal([("time until End", true), ("time since Start", true)], length.Select(score => (score.Part, score.Selected)));
    }

    [Fact]
    public void A_time_that_the_options_make_continuous_is_a_plain_number()
    {
        var options = new TreeFlowAnomalyOptions { ColumnKinds = new Dictionary<string, ColumnKind> { ["Sold"] = ColumnKind.Continuous } };

        var detector = new MLContext(1).AnomalyDetection.Trainers.TreeFlow(["Sold", "Price"], options: options).Fit(Sales(Times(1000, January, 31)));

        AssertAbove(0.9, detector.Flags(Sales(Times(200, April, 30))).Share());
    }
}
