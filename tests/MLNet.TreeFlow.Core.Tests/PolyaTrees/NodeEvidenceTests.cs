namespace MLNet.TreeFlow.Core.Tests;

public class NodeEvidenceTests
{
    [Theory]
    [InlineData(1e-6, 3)]
    [InlineData(0.5, 40)]
    [InlineData(19.9, 2)]
    [InlineData(20, 1000)]
    [InlineData(1e12, 7)]
    public void A_rising_factorial_is_its_product(double start, int count)
    {
        double expected = Enumerable.Range(0, count).Sum(i => Math.Log(start + i));
        Assert.Equal(expected, NodeEvidence.LogRising(start, count), 1e-11 * Math.Max(1, Math.Abs(expected)));
    }
}
