namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>An invoice that keeps a rule of every kind, with columns that keep none beside them.</summary>
internal sealed record Invoice(string City, string State, string Payment, int Count, double Price, double Net, double Tip, double Total, DateTime Sent, DateTime Paid, double Noise)
{
    public static Invoice[] Draw(int count, int seed = 1, int cities = 30) => Laws.Draw(count, random =>
    {
        int city = random.Next(cities);
        bool isCash = random.Chance(0.3);
        int items = 1 + random.Next(9);
        double price = Math.Round(Math.Exp(2 + (0.6 * random.Gaussian())), 2);
        double net = Math.Round(items * price, 2);
        double tip = isCash ? 0 : Math.Round(0.5 + (8 * random.NextDouble()), 2);
        DateTime sent = new DateTime(2024, 1, 1).AddMinutes(random.Next(200_000));
        return new Invoice($"city {city}", $"state {city % (cities / 5)}", isCash ? "cash" : "card", items, price, net, tip, Math.Round(net + tip, 2),
            sent, sent.AddMinutes(random.Next(3000)), random.Gaussian());
    }, seed);

    public static IDataView View(params IEnumerable<Invoice> rows) => new MLContext().Data.LoadFromEnumerable(rows);

    /// <summary>Reads rows back, whatever the order of their columns.</summary>
    public static Invoice[] Read(IDataView view)
    {
        string[][] texts = [.. ((string[])["City", "State", "Payment"]).Select(view.Read<string>)];
        double[][] numbers = [.. ((string[])["Price", "Net", "Tip", "Total", "Noise"]).Select(view.Read<double>)];
        DateTime[][] times = [.. ((string[])["Sent", "Paid"]).Select(view.Read<DateTime>)];
        return [.. view.Read<int>("Count").Select((count, i) => new Invoice(
            texts[0][i], texts[1][i], texts[2][i], count, numbers[0][i], numbers[1][i], numbers[2][i], numbers[3][i], times[0][i], times[1][i], numbers[4][i]))];
    }

    /// <summary>The row with each rule broken in turn, and the words that name that rule.</summary>
    public (Invoice Row, string Rule)[] Broken() =>
    [
        (this with { Total = Math.Round(Total + 0.5, 2) }, "Total = Net + Tip"),
        (this with { Price = Math.Round(Price + 0.3, 2) }, "Net = Price × Count"),
        (this with { State = State == "state 0" ? "state 1" : "state 0" }, "City fixes State"),
        (this with { Paid = Sent.AddMinutes(-5) }, "Paid is never before Sent"),
        (this with { Payment = "cash", Tip = 2, Total = Math.Round(Net + 2, 2) }, "Payment and Tip have values that never go together"),
        (this with { Payment = "card", Tip = -1, Total = Math.Round(Net - 1, 2) }, "Tip is never negative"),
    ];

    public void AssertSound(int cities = 30)
    {
        Assert.Equal($"state {int.Parse(City[5..], null) % (cities / 5)}", State);
        Assert.Equal(Net, Count * Price, 1e-9);
        Assert.Equal(Total, Net + Tip, 1e-9);
        Assert.True(Paid >= Sent && Tip >= 0 && (Tip == 0) == (Payment == "cash"), ToString());
    }
}
