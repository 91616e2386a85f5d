using static MLNet.TreeFlow.Tests.Behaviour.Laws;
using static MLNet.TreeFlow.Tests.Behaviour.Shop;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class DrawnTimeTests
{
    [Fact]
    public void Drawn_times_keep_to_the_opening_days_and_hours()
    {
        Frame sales = Sales(Times(1500, January, 90));
        var ml = new MLContext(1);

        foreach (IDataView drawn in (IDataView[])[sales.FitDensity().Sample(5000), ml.Transforms.PolyaTreeDensity(inputColumnName: "Sold").Fit(sales).Sample(5000)])
        {
            DateTime[] times = drawn.Read<DateTime>("Sold");
            Assert.All(times, time => Assert.True(!IsWeekend(time) && time.Hour is >= 9 and < 17 && time.Second == 0 && time < April, $"{time:F}"));
            AssertRate(1.0 / 8, times.Share(time => time.Hour == 16), 1500);
        }
    }

    [Fact]
    public void Drawn_stays_start_on_working_days_and_end_after_they_start()
    {
        DateTime[] arrivals = [.. Times(3000, January, 728).Select(time => time.Date)];
        var random = new Random(2);
        var density = new Frame().With("Out", [.. arrivals.Select(day => day.AddDays(random.Next(7)))]).With("In", arrivals).FitDensity();

        IDataView drawn = density.Sample(10_000);

        Assert.Equal("In: Integer, in steps of 1 day", density.Model.Columns[1].ToString());
        Assert.All(drawn.Read<DateTime>("In").Zip(drawn.Read<DateTime>("Out")), stay =>
        {
            Assert.Equal((TimeSpan.Zero, TimeSpan.Zero, false), (stay.First.TimeOfDay, stay.Second.TimeOfDay, IsWeekend(stay.First)));
            Assert.InRange((stay.Second - stay.First).TotalDays, 0, 6);
        });
    }

    [Fact]
    public void The_density_of_a_time_is_per_second_and_integrates_to_one()
    {
        var density = Frame.Of(Times(2000, January, 56)).FitDensity();
        DateTime[] minutes = [.. Enumerable.Range(-30 * 1440, 120 * 1440).Select(minute => January.AddMinutes(minute))];

        Assert.Equal(1, 60 * density.Densities(Frame.Of(minutes)).Sum(), 0.01);
    }

    [Fact]
    public void The_density_of_two_times_is_per_second_of_each()
    {
        Frame Stays(int seed)
        {
            DateTime[] days = Draw(3000, random => January.AddDays(random.Next(700)), seed);
            return new Frame().With("In", days).With("Out", [.. days.Zip(Draw(3000, random => random.Next(5), seed + 10), (day, nights) => day.AddDays(nights))]);
        }

        Assert.Equal(-Math.Log(700 * 86_400.0) - Math.Log(5 * 86_400.0), Stays(1).FitDensity().LogDensities(Stays(2)).Average(), 0.05);
    }

    [Fact]
    public void Digits_that_are_dates_are_drawn_as_dates_and_their_probabilities_sum_to_one()
    {
        var density = Frame.Of([.. Times(2000, January, 400).Select(Digits)]).FitDensity();

        Assert.All(density.Sample(5000).Read<int>(), digits => Assert.False(IsWeekend(new DateTime(digits / 10_000, digits / 100 % 100, digits % 100))));
        Assert.Equal(1, density.Densities(Frame.Of([.. Enumerable.Range(20_230_000, 30_000)])).Sum(), 0.02);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(3, -1)]
    public void Monthly_dates_are_drawn_on_their_day_of_the_month(int months, int daysAfterFirst)
    {
        DateTime[] dates = [.. Enumerable.Range(0, 120).Select(i => January.AddMonths(months * i).AddDays(daysAfterFirst))];

        Assert.Subset(dates.ToHashSet(), Frame.Of(dates).FitDensity().Sample(1000).Read<DateTime>().ToHashSet());
    }

    [Fact]
    public void Paydays_are_drawn_on_their_two_days_despite_a_stray()
    {
        DateTime[] dates = [January.AddDays(3), .. Draw(2000, random => January.AddMonths(random.Next(100)).AddDays(14 * random.Next(2)))];

        Assert.All(Frame.Of(dates).FitDensity().Sample(2000).Read<DateTime>(), date => Assert.True(date.Day is 1 or 15));
    }

    [Fact]
    public void Milliseconds_are_drawn_without_a_tail()
    {
        DateTime[] times = Draw(500, random => January.AddTicks(random.NextInt64(1_000_000_000) * TimeSpan.TicksPerMillisecond));

        Assert.All(Frame.Of(times).FitDensity().Sample(500).Read<DateTime>(), time => Assert.Equal(0, time.Ticks % TimeSpan.TicksPerMillisecond));
    }

    [Fact]
    public void Dates_with_an_offset_are_drawn_at_their_own_midnight()
    {
        DateTimeOffset[] dates = [.. Times(1000, January, 300).Select(time => new DateTimeOffset(time.Date, TimeSpan.FromHours(9)))];

        Assert.All(Frame.Of(dates).FitDensity().Sample(1000).Read<DateTimeOffset>(), date => Assert.True(date.TimeOfDay == TimeSpan.Zero && !IsWeekend(date.DateTime)));
    }
}
