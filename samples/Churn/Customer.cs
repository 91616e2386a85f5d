namespace Churn;

/// <summary>A subscriber as they were when they joined, and how long they have stayed.</summary>
internal sealed class Customer
{
    private const int MonthsOfHistory = 36;

    public string Plan { get; set; } = "";

    public float FirstWeekLogins { get; set; }

    public int Months { get; set; }

    public bool HasLeft { get; set; }

    /// <summary>Customers who joined at any time in three years. Those on a yearly plan seldom leave except when it runs out.</summary>
    public static List<Customer> Simulate(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ =>
        {
            var customer = new Customer { Plan = random.Next(3) == 0 ? "yearly" : "monthly", FirstWeekLogins = random.Next(15) };
            int monthsSinceJoining = random.Next(1, MonthsOfHistory + 1);
            while (!customer.HasLeft && customer.Months < monthsSinceJoining)
            {
                customer.Months++;
                double chance = customer.Plan == "monthly" ? 0.1 : customer.Months % 12 == 0 ? 0.6 : 0.005;
                customer.HasLeft = random.NextDouble() < chance * Math.Exp(-0.12 * customer.FirstWeekLogins);
            }

            return customer;
        })];
    }
}
