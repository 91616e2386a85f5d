namespace MLNet.TreeFlow;

/// <summary>A few days in every month, or one in every quarter or year, in seconds since 1970.</summary>
/// <param name="Months">The months from one that has values to the next.</param>
/// <param name="FirstMonth">The first month of year 1 that has values, from 0.</param>
/// <param name="Days">The days of the month, in increasing order. A shorter month has its last day, so 31 is always the last.</param>
/// <param name="TimeOfDay">The seconds after midnight.</param>
internal sealed record MonthStep(int Months, int FirstMonth, int[] Days, double TimeOfDay) : Step
{
    private const int MonthsInYear = 12;
    private const int LastDay = 31;
    private const int LastMonth = (9999 * MonthsInYear) - 1;

    /// <summary>Paydays and billing runs have a few days in a month. With more, the dates are simply days.</summary>
    private const int MostDays = 4;

    /// <summary>Each day must recur in so many months: four dates share their day by chance once in 27,000 times.</summary>
    private const int FewestDatesOfDay = 4;

    public override double Size => Months * Clock.Year / MonthsInYear / Days.Length;

    /// <summary>The step of some different times in increasing order, or null unless nearly all rows fall on a few days of the month.</summary>
    public static MonthStep? Find(IReadOnlyList<double> times, Func<int, int> repeats)
    {
        var period = Period.Of(times, i => repeats(i));
        int[] usual = [.. Enumerable.Range(0, times.Count).Where(i => period.Contains(times[i]))];
        if (usual.Length > (MostDays + 1) * (1 + (MonthsInYear * period.Length / Clock.Year)))
            return null;
        double timeOfDay = Clock.Phase(times[usual.MaxBy(repeats)], Clock.Day);
        int mostStrays = StepFinder.MostStrays(usual.Sum(repeats));

        List<int> days = [];
        int[] left = usual;
        while (days.Count < MostDays && left.Sum(repeats) > mostStrays)
        {
            int[] Without(int day) => [.. left.Where(i => !new MonthStep(1, 0, [day], timeOfDay).Holds(times[i]))];
            // Of two days that fit as well, as 30 and 31 do in a short month, the last of the month is the likelier.
            int best = Enumerable.Range(1, LastDay).Reverse().MinBy(day => Without(day).Length);
            if (left.Length - Without(best).Length < FewestDatesOfDay)
                return null;
            days.Add(best);
            left = Without(best);
        }
        if (days.Count == 0 || left.Sum(repeats) > mostStrays)
            return null;

        int[] months = [.. usual.Except(left).Select(i => MonthOf(times[i]))];
        int every = ((int[])[12, 6, 3, 2, 1]).First(length => months.All(month => (month - months[0]) % length == 0));
        return new(every, months[0] % every, [.. days.Order()], timeOfDay);
    }

    public override double At(double index)
    {
        int month = (int)Math.Clamp(FirstMonth + (Math.Floor(index / Days.Length) * Months), 0, LastMonth);
        int year = 1 + (month / MonthsInYear);
        int monthOfYear = 1 + (month % MonthsInYear);
        int day = Days[(int)Clock.Phase(index, Days.Length)];
        return Clock.FromDate(new(year, monthOfYear, Math.Min(day, DateTime.DaysInMonth(year, monthOfYear)))) + TimeOfDay;
    }

    public override double IndexOf(double value)
    {
        double first = Math.Floor((MonthOf(value) - FirstMonth) / (double)Months) * Days.Length;
        double nearest = first - 1;
        for (int later = 0; later <= Days.Length; later++)
            nearest = Math.Abs(At(first + later) - value) < Math.Abs(At(nearest) - value) ? first + later : nearest;
        return nearest;
    }

    public override void Write(ModelWriter writer)
    {
        writer.Write(true);
        writer.Write(Months);
        writer.Write(FirstMonth);
        writer.Write(Days);
        writer.Write(TimeOfDay);
    }

    public static MonthStep ReadFields(ModelReader reader)
    {
        int months = reader.ReadInt32(1, MonthsInYear);
        var step = new MonthStep(months, reader.ReadInt32(0, months - 1), reader.ReadInt32s(1, LastDay), reader.ReadDouble(0, Clock.Day));
        ModelReader.Require(step.Days.Length is > 0 and <= MostDays, "a monthly step has too few or too many days");
        return step;
    }

    private static int MonthOf(double time)
    {
        DateTime date = Clock.ToDate(time);
        return ((date.Year - 1) * MonthsInYear) + date.Month - 1;
    }
}
