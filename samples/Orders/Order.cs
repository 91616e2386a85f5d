namespace Orders;

/// <summary>An order of an invented shop, which takes them on working days from 8 to 18.</summary>
internal sealed record Order(DateTime Placed, DateTime Shipped, string Product, string Region, int Count, double Price, double Total)
{
    private static readonly (string Name, double Price)[] Products = [("lamp", 40), ("chair", 90), ("desk", 260), ("shelf", 65)];
    private static readonly string[] Regions = ["north", "south", "east", "west"];

    public static Order[] Quarter(DateTime start, int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => Draw(start, random))];
    }

    private static Order Draw(DateTime start, Random random)
    {
        DateTime day;
        do
            day = start.AddDays(random.Next(91));
        while (day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday);
        DateTime placed = day.AddHours(8).AddMinutes(random.Next(10 * 60));
        DateTime shipped = day.AddDays(1 + random.Next(3)).AddHours(14).AddMinutes(random.Next(120));

        var (product, listPrice) = Products[random.Next(Products.Length)];
        int count = 1 + (int)(3 * random.NextDouble() * random.NextDouble());
        double price = Math.Round(listPrice * (0.8 + (0.2 * random.NextDouble()) + (0.2 * random.NextDouble())), 2);
        return new(placed, shipped, product, Regions[random.Next(Regions.Length)], count, price, Math.Round(count * price, 2));
    }
}
