using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Chooses what to derive from a table's times.</summary>
internal static class CalendarParts
{
    /// <summary>With fewer different times, such as those of a few batch jobs, the next one's time of day is no news.</summary>
    private const int FewestTimesOfDay = 20;

    /// <summary>So many times that all share their time of day, usually midnight, show that a clock time would be odd.</summary>
    private const int FewestPlainDates = 4;

    /// <summary>A time that follows another within this share of a cycle is at the same place in it, and would only say so twice.</summary>
    private const double CloseShare = 1.0 / 8;

    /// <summary>A gap that is this wide beside the period, and this closely correlated with it, moves on too, as a customer's tenure does.</summary>
    private const double WideShare = 0.25;
    private const double MovingCorrelation = 0.1;

    /// <summary>A correlation must be this many standard errors from 0.</summary>
    private const double LeastDeviate = 3;

    /// <summary>The slots that hold times, less those that <paramref name="isPlain"/> rules out.</summary>
    public static TimeColumn[] Times(Table table, Func<int, bool>? isPlain = null) =>
    [
        .. Enumerable.Range(0, table.Slots.Length)
            .Select(slot => TimeFormat.Of(table, slot) is { } format && isPlain?.Invoke(slot) != true ? TimeColumn.Of(table, slot, format) : null)
            .OfType<TimeColumn>(),
    ];

    /// <summary>For predicting: each time's place, and everything about it that may bear on a label.</summary>
    public static IEnumerable<DerivedSlot> ForPredicting(TimeColumn[] times) =>
    [
        .. times.Select(Place),
        .. times.SelectMany(time => Cycles(time, time.HasTimeOfDay)),
        .. TimeColumn.Pairs(times).Select(Gap),
    ];

    /// <summary>For telling odd from usual: only what stays as it is while the dates move on.</summary>
    public static IEnumerable<DerivedSlot> Steady(TimeColumn[] times)
    {
        (TimeColumn Earlier, TimeColumn Later)[] pairs = [.. TimeColumn.Pairs(times).Where(pair => !Moves(pair.Earlier, pair.Later))];
        IEnumerable<DerivedSlot> OwnCycles(TimeColumn time)
        {
            bool showsHours = time.Times.Length >= (time.HasTimeOfDay ? FewestTimesOfDay : FewestPlainDates) && time.Period.Length >= Clock.Day;
            double closest = pairs.Where(pair => pair.Later == time)
                .Select(pair => TimeColumn.SpreadOf(time.GapsFrom(pair.Earlier))).DefaultIfEmpty(double.PositiveInfinity).Min();
            return Cycles(time, showsHours).Where(part => closest > CloseShare * (part.Part == TimePart.TimeOfYear ? Clock.Year : Clock.Day));
        }
        return [.. times.Select(time => Of(TimePart.Remoteness, time)), .. times.SelectMany(OwnCycles), .. pairs.Select(Gap)];
    }

    public static DerivedSlot Place(TimeColumn time)
    {
        double cycle = time.HasWeekdays ? Clock.Week : time.HasTimeOfDay && time.Period.Length >= Clock.Day ? Clock.Day : 1;
        return Of(TimePart.Place, time) with { Cycle = cycle };
    }

    private static DerivedSlot Of(TimePart part, TimeColumn time) => new(part, time.Slot, time.Format, time.Period) { StandIns = time.StandIns };

    private static DerivedSlot Gap((TimeColumn Earlier, TimeColumn Later) pair) =>
        Of(TimePart.Gap, pair.Later) with
        {
            OtherSlot = pair.Earlier.Slot,
            OtherFormat = pair.Earlier.Format,
            StandIns = [.. pair.Later.StandIns, .. pair.Earlier.StandIns],
        };

    private static IEnumerable<DerivedSlot> Cycles(TimeColumn time, bool withTimeOfDay)
    {
        if (time.HasWeekdays)
            yield return Of(TimePart.Weekday, time);
        if (withTimeOfDay)
            yield return FromQuietest(Of(TimePart.TimeOfDay, time), time, Clock.Hour);
        if (time.HasSeasons)
            yield return FromQuietest(Of(TimePart.TimeOfYear, time) with { Cycle = DerivedSlot.DaysInLeapYear }, time, 1);
    }

    /// <summary>Starts a cycle opposite the mean direction of its rows, on a whole unit.</summary>
    private static DerivedSlot FromQuietest(DerivedSlot part, TimeColumn time, double unit)
    {
        double[] turns = [.. time.Values.Select(value => 2 * part.Value(value, value) / part.Cycle).Where(double.IsFinite)];
        double busiest = double.Atan2Pi(turns.Sum(double.SinPi), turns.Sum(double.CosPi)) / 2 * part.Cycle;
        return part with { Origin = Clock.Phase(unit * Math.Round((busiest + (part.Cycle / 2)) / unit), part.Cycle) };
    }

    private static bool Moves(TimeColumn earlier, TimeColumn later)
    {
        double[] gaps = later.GapsFrom(earlier);
        TimeColumn narrower = earlier.Spread < later.Spread ? earlier : later;
        int[] rows = [.. Enumerable.Range(0, gaps.Length).Where(row => double.IsFinite(gaps[row]))];
        if (rows.Length < 2)
            return true;
        // Against a date that hardly varies, the gap is the other time over again.
        if (narrower.Spread == 0)
            return true;
        if (TimeColumn.SpreadOf(gaps) < WideShare * narrower.Spread)
            return false;
        // The later time says when the row was made. A gap is always correlated with an earlier time that it is long beside.
        double correlation = Correlation.Spearman(Arrays.Gather(gaps, rows), Arrays.Gather(later.Values, rows));
        double withNarrower = Correlation.Spearman(Arrays.Gather(gaps, rows), Arrays.Gather(narrower.Values, rows));
        return Math.Min(correlation, Math.Abs(withNarrower)) > Math.Max(MovingCorrelation, LeastDeviate / Math.Sqrt(rows.Length));
    }
}
