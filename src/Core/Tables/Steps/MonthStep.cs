namespace MLNet.TreeFlow;

/// <summary>One day in every month, quarter or year, in seconds since 1970.</summary>
/// <param name="Months">The months from one value to the next.</param>
/// <param name="FirstMonth">The first month of year 1 that has a value, from 0.</param>
/// <param name="Day">The day of the month. A shorter month has its last day, so 31 is always the last.</param>
/// <param name="TimeOfDay">The seconds after midnight.</param>
internal sealed record MonthStep(int Months, int FirstMonth, int Day, double TimeOfDay) : Step
{
    private const int MonthsInYear = 12;
    private const int LastDay = 31;
    private const int LastMonth = (9999 * MonthsInYear) - 1;

    /// <summary>Four dates share their day of the month by chance once in 27,000 times.</summary>
    private const int FewestDates = 4;

    public override double Size => Months * Clock.Year / MonthsInYear;

    /// <summary>The step of some different times in increasing order, or null unless all fall on the same day of their months.</summary>
    public static MonthStep? Find(IReadOnlyList<double> times)
    {
        if (times.Count < FewestDates)
            return null;
        DateTime first = Clock.ToDate(times[0]);
        int firstMonth = MonthOf(times[0]);
        foreach (int day in (int[])[first.Day, LastDay])
        {
            var monthly = new MonthStep(1, 0, day, Clock.Phase(times[0], Clock.Day));
            if (!times.All(monthly.Holds))
                continue;
            int months = ((int[])[12, 6, 3, 2, 1]).First(every => times.All(time => (MonthOf(time) - firstMonth) % every == 0));
            return monthly with { Months = months, FirstMonth = firstMonth % months };
        }
        return null;
    }

    public override double At(double index)
    {
        int month = (int)Math.Clamp(FirstMonth + (index * Months), 0, LastMonth);
        int year = 1 + (month / MonthsInYear);
        int monthOfYear = 1 + (month % MonthsInYear);
        var date = new DateTime(year, monthOfYear, Math.Min(Day, DateTime.DaysInMonth(year, monthOfYear)));
        return Clock.FromDate(date) + TimeOfDay;
    }

    public override double IndexOf(double value)
    {
        double index = Math.Floor((MonthOf(value) - FirstMonth) / (double)Months);
        if (At(index) > value)
            index--;
        return value - At(index) <= At(index + 1) - value ? index : index + 1;
    }

    public override void Write(ModelWriter writer)
    {
        writer.Write(true);
        writer.Write(Months);
        writer.Write(FirstMonth);
        writer.Write(Day);
        writer.Write(TimeOfDay);
    }

    public static MonthStep ReadFields(ModelReader reader)
    {
        int months = reader.ReadInt32(1, MonthsInYear);
        return new(months, reader.ReadInt32(0, months - 1), reader.ReadInt32(1, LastDay), reader.ReadDouble(0, Clock.Day));
    }

    private static int MonthOf(double time)
    {
        DateTime date = Clock.ToDate(time);
        return ((date.Year - 1) * MonthsInYear) + date.Month - 1;
    }
}
