namespace MLNet.TreeFlow;

/// <summary>One slot of times, read for deciding what to derive from it.</summary>
internal sealed class TimeColumn
{
    /// <summary>So many days, taken at random, nearly always have every weekday among them.</summary>
    private const int DaysWithEveryWeekday = 40;

    /// <summary>Every scored time is compared with the stand-ins, so only the commonest are kept.</summary>
    private const int MostStandIns = 8;

    private TimeColumn(int slot, TimeFormat format, double[] values, KeyValuePair<double, int>[] counts)
    {
        double[] times = [.. counts.Select(count => format.ToClock(count.Key))];
        Slot = slot;
        Format = format;
        Period = Period.Of(times, i => counts[i].Value);
        Times = Array.FindAll(times, Period.Contains);
        StandIns =
        [
            .. counts.Where((count, i) => count.Value >= StepFinder.FewestRepeatsOfCode && !Period.IsNear(times[i]))
                .OrderByDescending(count => count.Value).Take(MostStandIns).Select(count => count.Key),
        ];
        Values = Array.ConvertAll(values, value => StandIns.Contains(value) ? double.NaN : value);
        Spread = SpreadOf(Values.Select(format.ToClock));
    }

    /// <summary>The far-off values that recur, such as 9999-12-31 for "never". They have no weekday, and no gap from another time.</summary>
    public double[] StandIns { get; }

    public int Slot { get; }

    public TimeFormat Format { get; }

    /// <summary>Each row's value, as the table holds it, with NaN for a stand-in.</summary>
    public double[] Values { get; }

    public Period Period { get; }

    /// <summary>The different times within the period, on the wall clock and in increasing order.</summary>
    public double[] Times { get; }

    /// <summary>The seconds that the middle four fifths of the rows span.</summary>
    public double Spread { get; }

    public double Median => SortedQuantiles.Middle(Times);

    public bool HasTimeOfDay => Times.Any(time => Clock.Phase(time, Clock.Day) != Clock.Phase(Times[0], Clock.Day));

    /// <summary>Whether each weekday had its chance to occur, so that its share means something.</summary>
    public bool HasWeekdays
    {
        get
        {
            double[] days = [.. Times.Select(time => Math.Floor(time / Clock.Day)).Distinct()];
            bool isWeekly = days.Length > 3 && days.All(day => (day - days[0]) % 7 == 0);
            return Period.Days >= 7 && (isWeekly || days.Length >= Math.Min(DaysWithEveryWeekday, Period.Days / 2));
        }
    }

    /// <summary>Whether each season has come round twice, so that it can be told from a trend. Monthly dates stop a month short.</summary>
    public bool HasSeasons => Period.Length >= (2 * Clock.Year) - (32 * Clock.Day);

    /// <summary>Null if the slot has no time in any row.</summary>
    public static TimeColumn? Of(Table table, int slot, TimeFormat format)
    {
        double[] values = table.Read(slot);
        KeyValuePair<double, int>[] counts = [.. values.Where(double.IsFinite).CountBy(value => value).OrderBy(count => count.Key)];
        return counts.Length == 0 ? null : new(slot, format, values, counts);
    }

    /// <summary>The pairs of times whose gaps are worth looking at, the earlier of each first.</summary>
    public static IEnumerable<(TimeColumn Earlier, TimeColumn Later)> Pairs(IEnumerable<TimeColumn> columns)
    {
        // Past this many, only neighbours in time are paired, so that the pairs stay in proportion to the columns.
        const int MostFullyPaired = 5;
        TimeColumn[] sorted = [.. columns.OrderBy(column => column.Median)];
        for (int later = 1; later < sorted.Length; later++)
        {
            for (int earlier = sorted.Length > MostFullyPaired ? later - 1 : 0; earlier < later; earlier++)
            {
                bool isBackward = sorted[later].GapsFrom(sorted[earlier]).Sum(gap => double.IsNaN(gap) ? 0 : Math.Sign(gap)) < 0;
                yield return isBackward ? (sorted[later], sorted[earlier]) : (sorted[earlier], sorted[later]);
            }
        }
    }

    /// <summary>The range of the middle four fifths of the finite values; infinite if there are none.</summary>
    public static double SpreadOf(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite)];
        Array.Sort(sorted);
        if (sorted.Length == 0)
            return double.PositiveInfinity;

        var (low, high) = SortedQuantiles.Inner(sorted, tailShare: 0.1);
        return high - low;
    }

    /// <summary>Each row's seconds from another time to this one.</summary>
    public double[] GapsFrom(TimeColumn earlier) =>
        [.. earlier.Values.Zip(Values, (from, to) => TimeGap.Between(from, earlier.Format, to, Format))];
}
