namespace MLNet.TreeFlow;

/// <summary>A number that is computed from a time, or from two, for a task to learn from.</summary>
/// <param name="Part">What is computed.</param>
/// <param name="Slot">The input slot that it comes from, and that results are reported under.</param>
/// <param name="Format">That slot's format.</param>
/// <param name="Period">That slot's training period.</param>
internal sealed record DerivedSlot(TimePart Part, int Slot, TimeFormat Format, Period Period)
{
    public const double DaysInLeapYear = 366;
    private const int LeapYear = 2000;

    /// <summary>The codes of <see cref="Remotenesses"/>, in their order.</summary>
    private enum Remoteness
    {
        Within,
        LongBefore,
        LongAfter,
        StandIn,
        NoDate,
    }

    /// <summary>The length of the cycle that a place is moved back by, or that a time of day or year goes round.</summary>
    public double Cycle { get; init; } = Clock.Day;

    /// <summary>Where a time of day or year is counted from. That is the quietest, so that no busy stretch is cut in two.</summary>
    public double Origin { get; init; }

    /// <summary>For a gap, the slot that it starts from; otherwise <see cref="Slot"/>.</summary>
    public int OtherSlot { get; init; } = Slot;

    public TimeFormat OtherFormat { get; init; } = Format;

    /// <summary>The far-off values that stand for something else, such as "never", in either slot.</summary>
    public double[] StandIns { get; init; } = [];

    public static IReadOnlyList<string> Remotenesses { get; } =
        ["within the period", "long before the period", "long after the period", "a stand-in date", "no date"];

    /// <summary>The part in words, such as "time of day"; null for the time itself.</summary>
    public string? PartName(Func<int, string> nameOfSlot) => Part switch
    {
        TimePart.Weekday => "weekday",
        TimePart.TimeOfDay => "time of day",
        TimePart.TimeOfYear => "time of year",
        TimePart.Gap => $"time since {nameOfSlot(OtherSlot)}",
        _ => null,
    };

    /// <summary>For example, "pickup, time of day".</summary>
    public string Name(Func<int, string> nameOfSlot) => PartName(nameOfSlot) is { } part ? $"{nameOfSlot(Slot)}, {part}" : nameOfSlot(Slot);

    /// <summary>The day of a leap year that a time of year stands for.</summary>
    public static DateTime DateOfYear(double days) => new DateTime(LeapYear, 1, 1).AddDays(Math.Floor(days));

    public double ValueIn(ReadOnlySpan<double> row) => Value(row[Slot], row[OtherSlot]);

    public double Value(double own, double other)
    {
        double time = Format.ToClock(own);
        bool isStandIn = StandIns.AsSpan().Contains(own) || StandIns.AsSpan().Contains(other);
        return Part switch
        {
            TimePart.Place when time > Period.Last && double.IsFinite(time) && !isStandIn => time - (Cycle * Math.Ceiling((time - Period.Last) / Cycle)),
            TimePart.Place => time,
            _ when double.IsNaN(own) => double.NaN,
            TimePart.Remoteness => (int)RemotenessOf(own, time, isStandIn),
            _ when isStandIn || double.IsInfinity(own) => double.NaN,
            TimePart.Weekday => Clock.Weekday(time),
            TimePart.TimeOfDay => Clock.Phase(time - Origin, Cycle),
            TimePart.TimeOfYear => Clock.Phase(DayOfYear(time) - Origin, Cycle),
            _ => TimeGap.Between(other, OtherFormat, own, Format),
        };
    }

    /// <summary>The value in every row of a table.</summary>
    public double[] Read(Table table) => [.. table.Read(Slot).Zip(table.Read(OtherSlot), Value)];

    public Slot Describe(Table table)
    {
        string name = Name(slot => table.Slots[slot].Name);
        return Part switch
        {
            TimePart.Weekday => new(name, name, SlotType.Category) { Categories = Clock.Weekdays },
            TimePart.Gap or TimePart.TimeOfDay => new(name, name, SlotType.Duration),
            TimePart.TimeOfYear => new(name, name),
            TimePart.Remoteness => table.Slots[Slot] with { Type = SlotType.Category, Categories = Remotenesses },
            _ => table.Slots[Slot] with { Type = SlotType.Real },
        };
    }

    public void Write(ModelWriter writer)
    {
        writer.Write((int)Part);
        writer.Write(Slot);
        Format.Write(writer);
        Period.Write(writer);
        writer.Write(Cycle);
        writer.Write(Origin);
        writer.Write(OtherSlot);
        OtherFormat.Write(writer);
        writer.Write(StandIns);
    }

    public static DerivedSlot Read(ModelReader reader, int slotCount) =>
        new(reader.ReadEnum<TimePart>(), reader.ReadInt32(0, slotCount - 1), TimeFormat.Read(reader), Period.Read(reader))
        {
            Cycle = reader.ReadDouble(1, Clock.Year),
            Origin = reader.ReadDouble(0, Clock.Day),
            OtherSlot = reader.ReadInt32(0, slotCount - 1),
            OtherFormat = TimeFormat.Read(reader),
            StandIns = reader.ReadDoubles(),
        };

    private Remoteness RemotenessOf(double own, double time, bool isStandIn)
    {
        if (isStandIn)
            return Remoteness.StandIn;
        if (!Format.IsValid(own))
            return Remoteness.NoDate;
        if (time < Period.Dawn)
            return Remoteness.LongBefore;
        return time > Period.Horizon ? Remoteness.LongAfter : Remoteness.Within;
    }

    private static double DayOfYear(double time)
    {
        DateTime date = Clock.ToDate(time);
        return new DateTime(LeapYear, date.Month, date.Day).DayOfYear - 1;
    }
}
