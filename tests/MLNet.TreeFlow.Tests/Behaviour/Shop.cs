namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>The sales of a shop that opens from 9 to 17 on working days.</summary>
internal static class Shop
{
    public static readonly DateTime January = new(2024, 1, 1);
    public static readonly DateTime February = new(2024, 2, 1);
    public static readonly DateTime April = new(2024, 4, 1);

    public static DateTime[] Times(int count, DateTime start, int days, int seed = 1) => Laws.Draw(count, random =>
    {
        DateTime day;
        do
            day = start.AddDays(random.Next(days));
        while (IsWeekend(day));
        return day.AddHours(9).AddMinutes(random.Next(8 * 60));
    }, seed);

    public static Frame Sales(DateTime[] times, int seed = 1) =>
        new Frame().With("Sold", times).With("Price", Laws.Draw(times.Length, random => Math.Round(50 + (8 * random.Gaussian()), 2), seed + 1000));

    public static bool IsWeekend(DateTime time) => time.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;

    public static int Digits(DateTime date) => (date.Year * 10_000) + (date.Month * 100) + date.Day;
}
