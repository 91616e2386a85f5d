namespace ReturnRates;

/// <summary>A product's sales and returns. Only a simulation can also know its true rate.</summary>
internal sealed class Product
{
    public string Name { get; set; } = "";

    public int Sold { get; set; }

    public int Returned { get; set; }

    public double TrueRate { get; set; }

    /// <summary>The shrunken rate, once the products have been scored.</summary>
    public float Rate { get; set; }

    /// <summary>Most products sell little, and one in fifty is faulty.</summary>
    public static List<Product> Simulate(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(1, count).Select(number =>
        {
            int sold = (int)Math.Exp(6 * random.NextDouble());
            double rate = random.Next(50) == 0 ? 0.25 + (0.2 * random.NextDouble()) : 0.03 + (0.07 * random.NextDouble());
            return new Product { Name = $"P{number:D5}", Sold = sold, TrueRate = rate, Returned = Enumerable.Range(0, sold).Count(_ => random.NextDouble() < rate) };
        })];
    }
}
