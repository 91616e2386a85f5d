using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>Seeded draws from known laws, and the shares to compare with them.</summary>
internal static class Laws
{
    public static T[] Draw<T>(int count, Func<Random, T> law, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => law(random))];
    }

    public static double Gaussian(this Random random) => Normal.Sample(random, 0, 1);

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    /// <summary>0, 1 or 2, with probabilities 0.6, 0.3 and 0.1.</summary>
    public static int Skewed(this Random random) => Categorical.Sample(random, [0.6, 0.3, 0.1]);

    /// <summary>Two standard normal values with the given correlation.</summary>
    public static double[] Pair(this Random random, double correlation)
    {
        double x = random.Gaussian();
        return [x, correlation * x + Math.Sqrt(1 - correlation * correlation) * random.Gaussian()];
    }

    /// <summary>Customers, with one column of each kind. The plan drives most of the others.</summary>
    public static Frame Customers(int count, int seed)
    {
        string[] plans = ["free", "team", "firm"];
        var rows = Draw(count, random =>
        {
            int plan = random.Skewed();
            return (
                Plan: plans[plan],
                Active: random.Chance(0.5 + 0.2 * plan),
                Seats: Poisson.Sample(random, 2 + 6 * plan),
                Hours: (float)Math.Exp(plan + 0.5 * random.Gaussian()),
                Refund: random.Chance(0.8) ? 0 : Exponential.Sample(random, 0.1),
                Balance: random.Chance(0.1) ? float.NaN : (float)random.Gaussian());
        }, seed);
        return new Frame()
            .With("Plan", Array.ConvertAll(rows, row => row.Plan))
            .With("Active", Array.ConvertAll(rows, row => row.Active))
            .With("Seats", Array.ConvertAll(rows, row => row.Seats))
            .With("Hours", Array.ConvertAll(rows, row => row.Hours))
            .With("Refund", Array.ConvertAll(rows, row => row.Refund))
            .With("Balance", Array.ConvertAll(rows, row => row.Balance));
    }

    public static double Share<T>(this T[] values, Func<T, bool> condition) => (double)values.Count(condition) / values.Length;

    public static double Share(this bool[] flags) => flags.Share(flag => flag);

    /// <summary>Asserts that a share is within four standard errors of a rate that was estimated from so many rows.</summary>
    public static void AssertRate(double expected, double actual, int rows) =>
        Assert.Equal(expected, actual, 4 * Math.Sqrt(expected * (1 - expected) / rows));

    public static void AssertFinite(float[] values) => Assert.All(values, value => Assert.True(float.IsFinite(value), $"{value} is not finite."));

    public static void AssertAbove(double floor, double actual) => Assert.True(actual > floor, $"{actual} is not above {floor}.");
}
