namespace MLNet.TreeFlow;

/// <summary>How a slot's numbers stand for times on the wall clock.</summary>
/// <param name="IsDigits">Whether they are dates written as yyyyMMdd. If not, they are seconds since 1970.</param>
/// <param name="Offset">The seconds by which the wall clock is ahead of them.</param>
internal sealed record TimeFormat(bool IsDigits, double Offset)
{
    /// <summary>Eight digits outside these years are more likely an amount or a code. The last is the usual "never".</summary>
    private const double FirstDigits = 1900_01_01;
    private const double LastDigits = 2199_12_31;
    private const double Never = 9999_12_31;
    private const int FewestDates = 3;

    private static readonly TimeFormat Digits = new(true, 0);

    /// <summary>The format of a slot that holds times, or null.</summary>
    public static TimeFormat? Of(Table table, int slot)
    {
        if (table.Slots[slot].Type == SlotType.Date)
            return new(false, table.Slots[slot].ClockOffset);

        // A table may have millions of slots, so nearly all must be ruled out without being read.
        SlotValues values = table.Values[slot];
        bool isNumber = table.Slots[slot].Type is SlotType.Real or SlotType.Whole;
        if (!isNumber || values.NonZeroCount < table.RowCount || values.First < FirstDigits)
            return null;
        double[] present = Array.FindAll(table.Read(slot), value => !double.IsNaN(value));
        bool areDates = present.All(value => value is (>= FirstDigits and <= LastDigits) or Never && Digits.IsValid(value));
        return areDates && present.Distinct().Take(FewestDates).Count() == FewestDates ? Digits : null;
    }

    /// <summary>False for digits that name no day, such as 20240231.</summary>
    public bool IsValid(double value) => !IsDigits || FromClock(ToClock(value)) == value;

    /// <summary>The time on the wall clock. Digits that name no day give the nearest one, so the order is kept.</summary>
    public double ToClock(double value)
    {
        if (!IsDigits || !double.IsFinite(value))
            return value + Offset;
        int digits = (int)Math.Clamp(value, 1_01_01, Never);
        int year = digits / 1_00_00;
        int monthAndDay = Math.Clamp(digits % 1_00_00, 1_01, 12_31);
        int month = monthAndDay / 1_00;
        int day = Math.Clamp(monthAndDay % 1_00, 1, DateTime.DaysInMonth(year, month));
        return Clock.FromDate(new(year, month, day));
    }

    /// <summary>The inverse of <see cref="ToClock"/>. Digits are those of the nearest midnight.</summary>
    public double FromClock(double time)
    {
        if (!IsDigits || !double.IsFinite(time))
            return time - Offset;
        DateTime date = Clock.ToDate(time + (Clock.Day / 2));
        return (date.Year * 1_00_00) + (date.Month * 1_00) + date.Day;
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(IsDigits);
        writer.Write(Offset);
    }

    public static TimeFormat Read(ModelReader reader) => new(reader.ReadBoolean(), reader.ReadDouble(-Clock.Day, Clock.Day));
}
