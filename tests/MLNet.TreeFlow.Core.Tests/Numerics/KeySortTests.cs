namespace MLNet.TreeFlow.Core.Tests;

public class KeySortTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(23)]
    [InlineData(1001)]
    [InlineData(70_001)]
    public void It_agrees_with_a_comparison_sort(int count)
    {
        double[] odd = [double.NaN, double.PositiveInfinity, double.MinValue, double.MaxValue, 0, 1];
        Func<Rng, double>[] laws =
        [
            rng => rng.NextNormal(), rng => rng.Next(5), rng => Math.Exp(100 * rng.NextNormal()), rng => 1e9 + rng.Next(1000),
            rng => rng.Next(9) * double.Epsilon, rng => odd[rng.Next(odd.Length)], _ => 7,
        ];
        foreach (var law in laws)
        {
            double[] original = [.. Synthetic.Draw(count, rng => [law(rng)]).Select(row => row[0])], keys = [.. original];
            int[] rows = [.. Enumerable.Range(0, count)];
            KeySort.Sort(keys, rows);
            Assert.True(original.Order().SequenceEqual(keys));
            Assert.True(rows.Select(row => original[row]).SequenceEqual(keys));
            Assert.Equal(count, rows.Distinct().Count());
        }
    }
}
