using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>
/// Adds the parts of each time to two samples. A time whose current rows are from a later period is compared by those parts
/// alone, and over whole weeks or days, since a month with five Mondays has not drifted from one with four.
/// </summary>
internal sealed class CalendarComparison
{
    /// <summary>The dates have moved on if this share of one sample lies outside the other's period, which chance gives less often than this.</summary>
    private const double MovedShare = 0.1;
    private const double MovedByChance = 1e-3;

    /// <summary>A longer leap is more likely a fault in how the dates were read.</summary>
    private const double LongestMove = 30 * Clock.Year;

    /// <summary>Longer gaps count as this many seconds, which is about the most that a <see cref="TimeSpan"/> holds.</summary>
    private const double LongestSpan = 9e11;

    private readonly SamplePair _samples;
    private readonly SlotPair[] _pairs;

    // The times alone, in the order of the pairs, so that one derived slot reads either sample.
    private readonly Table _before;
    private readonly Table _now;

    private CalendarComparison(SamplePair samples, SlotPair[] pairs)
    {
        _samples = samples;
        _pairs = pairs;
        _before = samples.Reference.Pick([.. pairs.Select(pair => pair.Reference)]);
        _now = samples.Current.Pick([.. pairs.Select(pair => pair.Current)]);
    }

    public static SamplePair Expand(SamplePair samples)
    {
        SlotPair[] times = [.. samples.Slots.Where(pair => TimeFormat.Of(samples.Reference, pair.Reference) is not null)];
        return times.Length == 0 ? samples : new CalendarComparison(samples, times).Expand();
    }

    private SamplePair Expand()
    {
        TimeColumn[] times = CalendarParts.Times(_before);
        var periods = new Dictionary<int, (TimeColumn Before, TimeColumn Now)>();
        foreach (TimeColumn before in times)
        {
            if (TimeColumn.Of(_now, before.Slot, before.Format) is { } now)
                periods[before.Slot] = (before, now);
        }
        var moved = periods.Where(time => HasMoved(time.Value.Before, time.Value.Now)).ToDictionary();
        // The time with the shortest period says when a row was made. Others, such as a delivery, trail off at the ends.
        (TimeColumn Before, TimeColumn Now)? clock = moved.Count == 0 ? null : moved.Values.MinBy(time => time.Before.Period.Length);

        SamplePair result = _samples with
        {
            Slots = [.. _samples.Slots.Where(pair => !moved.ContainsKey(Array.IndexOf(_pairs, pair)))],
            Notes = [.. moved.Select(time => new ColumnNote(_pairs[time.Key].Column, MovedNote(time.Value.Before.Period, time.Value.Now.Period)))],
        };
        foreach (DerivedSlot part in CalendarParts.Steady(times).Where(part => periods.ContainsKey(part.Slot)))
        {
            bool hasMoved = moved.TryGetValue(part.Slot, out var time);
            if (part.Part == TimePart.Remoteness && hasMoved)
                result = Add(result, part with { Period = new(part.Period.First, Math.Max(part.Period.Last, time.Now.Period.Last)) }, null, null);
            else if (part.Part == TimePart.Gap)
                result = Add(result, part, null, clock?.Before.Slot == part.Slot ? part.OtherSlot : part.Slot);
            else if (part.Part != TimePart.Remoteness)
                result = Add(result, part with { Origin = 0 }, FairRows(part.Part, hasMoved ? clock!.Value : periods[part.Slot]), null);
        }
        return WithJointRows(result, clock);
    }

    private static bool HasMoved(TimeColumn before, TimeColumn now)
    {
        static double Share(TimeColumn time, Func<double, bool> test) =>
            time.Values.Where(double.IsFinite).Select(time.Format.ToClock).Average(clock => test(clock) ? 1.0 : 0);
        static bool IsClear(double share, TimeColumn other) => share >= MovedShare && Math.Pow(1 - share, other.Values.Length) < MovedByChance;

        double ahead = Share(now, time => time > before.Period.Last && time <= now.Period.Last);
        double leftBehind = Share(before, time => time >= before.Period.First && time < now.Period.First);
        bool isLater = now.Median >= before.Median && now.Median - before.Period.Last < LongestMove;
        return isLater && (IsClear(ahead, before) || IsClear(leftBehind, now));
    }

    private static string MovedNote(Period before, Period now)
    {
        static string Text(Period period) => Invariant($"{Clock.ToDate(period.First):yyyy-MM-dd} to {Clock.ToDate(period.Last):yyyy-MM-dd}");
        return $"the dates moved on, from [{Text(before)}] to [{Text(now)}]. That is not drift, and they are compared by their calendar pattern.";
    }

    /// <summary>The rows that give every place in a cycle the same chance in both samples.</summary>
    private static bool[] FairRows(TimePart part, (TimeColumn Before, TimeColumn Now) times)
    {
        var (before, now) = times;
        double cycle = part == TimePart.TimeOfDay ? Clock.Day : part == TimePart.Weekday ? Clock.Week : Clock.Year;
        (double Start, double Length) Covered(Period period) => part == TimePart.TimeOfDay
            ? (period.First, period.Length + 1)
            : (period.First - Clock.Phase(period.First, Clock.Day), period.Days * Clock.Day);

        // If a sample covers less than one cycle, only that part of the cycle is compared.
        (double Start, double Length)[] arcs = [.. ((Period[])[before.Period, now.Period]).Select(Covered).Where(covered => covered.Length < cycle)];
        IEnumerable<bool> Fair(TimeColumn time)
        {
            var (start, length) = Covered(time.Period);
            double end = start + (length < cycle ? length : cycle * Math.Floor(length / cycle));
            return time.Values.Select(time.Format.ToClock)
                .Select(clock => clock >= start && clock < end && arcs.All(arc => Clock.Phase(clock - arc.Start, cycle) < arc.Length));
        }
        return [.. Fair(before), .. Fair(now)];
    }

    /// <summary>The joint test has one set of rows for all its columns: whole weeks if most rows are in them, or else all without the cycles.</summary>
    private static SamplePair WithJointRows(SamplePair samples, (TimeColumn Before, TimeColumn Now)? clock)
    {
        if (clock is null)
            return samples;
        bool hasWeekdays = samples.Slots.Any(pair => pair.Part == TimePart.Weekday);
        bool[] rows = FairRows(hasWeekdays ? TimePart.Weekday : TimePart.TimeOfDay, clock.Value);
        int split = samples.Reference.RowCount;
        bool keepsMost = 2 * rows.AsSpan(0, split).Count(true) > split && 2 * rows.AsSpan(split).Count(true) > rows.Length - split;
        bool IsUnfair(SlotPair pair) => pair.Part == TimePart.TimeOfYear || (!keepsMost && pair.Part is TimePart.Weekday or TimePart.TimeOfDay);
        bool needsRows = keepsMost && samples.Slots.Any(pair => pair.Part is TimePart.Weekday or TimePart.TimeOfDay);
        return samples with { JointRows = needsRows ? rows : null, Slots = [.. samples.Slots.Select(pair => pair with { StaysAlone = IsUnfair(pair) })] };
    }

    private SamplePair Add(SamplePair samples, DerivedSlot part, bool[]? fair, int? owner)
    {
        double[] before = part.Read(_before);
        double[] now = part.Read(_now);
        Slot slot = part.Describe(_before);
        bool[]? compared = null;
        if (part.Part != TimePart.Remoteness)
        {
            // Missing times are told once, by the time itself.
            compared = [.. before.Concat(now).Select((value, row) => !double.IsNaN(value) && fair?[row] != false)];
            if (!compared.AsSpan(0, before.Length).Contains(true) || !compared.AsSpan(before.Length).Contains(true))
                return samples;
        }

        Table With(Table table, double[] values) => table with { Slots = [.. table.Slots, slot], Values = [.. table.Values, SlotValues.Of(values)] };
        var pair = new SlotPair(part.Name(time => _pairs[time].Name), samples.Reference.Slots.Length, samples.Current.Slots.Length)
        {
            Column = _pairs[owner ?? part.Slot].Column,
            Part = part.Part,
            Compared = compared,
            ToValue = value => part.Part == TimePart.TimeOfYear
                ? DerivedSlot.DateOfYear(value)
                : TimeSpan.FromSeconds(Math.Clamp(value, -LongestSpan, LongestSpan)),
        };
        return samples with { Reference = With(samples.Reference, before), Current = With(samples.Current, now), Slots = [.. samples.Slots, pair] };
    }
}
