namespace MLNet.TreeFlow.Core.Tests;

public class WaveletTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(32)]
    [InlineData(256)]
    public void The_transform_keeps_lengths_and_inverts(int length)
    {
        double[] curve = [.. Enumerable.Range(0, length).Select(j => Rng.Uniform(1, j))];
        double[] values = [.. curve];

        Wavelet.Forward(values);

        Assert.Equal(curve.Sum(value => value * value), values.Sum(value => value * value), 1e-9);
        Assert.Equal(curve.Sum() / Math.Sqrt(length), values[0], 1e-9);
        Wavelet.Inverse(values);
        Assert.Equal(curve, values, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void A_polynomial_has_no_fine_detail_and_a_spike_has_its_detail_where_it_lies()
    {
        double[] values = [.. Enumerable.Range(0, 256).Select(j => Math.Pow((j - 100) / 50.0, 5) + (j == 200 ? 1 : 0))];

        Wavelet.Forward(values);

        Assert.All(values[(128 + 10)..(128 + 90)], value => Assert.Equal(0, value, 1e-8));
        Assert.InRange(Enumerable.Range(10, 108).MaxBy(k => Math.Abs(values[128 + k])), 99, 100);
    }

    [Fact]
    public void The_trees_two_passes_are_those_of_enumeration()
    {
        var tree = new MarkovTree(0.3, 0.4, 0.75);
        double[] logRatios = [0.5, -1, 2, -0.5, 3, -2, 0, 1];
        var sums = new double[8];
        double evidence = 0;
        for (int mask = 0; mask < 256; mask++)
        {
            bool IsOn(int node) => (mask >> node & 1) == 1;
            double ChanceOn(int node) => node == 0 ? 0.3 : IsOn(node / 2) ? 0.75 : 0.4 / (1 << int.Log2(node));
            double weight = Enumerable.Range(0, 8).Aggregate(1.0, (product, node) => product * (IsOn(node) ? ChanceOn(node) * Math.Exp(logRatios[node]) : 1 - ChanceOn(node)));
            Assert.True(mask > 0 || Math.Abs(Math.Log(weight) - tree.LogChanceOfNone(8)) < 1e-12);
            evidence += weight;
            sums = [.. sums.Select((sum, node) => sum + (IsOn(node) ? weight : 0))];
        }

        Assert.Equal(Math.Log(evidence), tree.Gather(logRatios), 1e-12);
        tree.Spread(logRatios);
        Assert.Equal(sums.Select(sum => sum / evidence), logRatios, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void The_coefficients_densities_give_the_worked_evidence()
    {
        var denoiser = new CurveDenoiser(default, 0, 0, Freedom: 5);
        double Density(double coefficient, double slab) => Math.Exp(denoiser.LogDensity(coefficient, slab));
        double Children(double on) => ((double[])[2, 0.2]).Aggregate(1.0, (product, child) => product * double.Lerp(Density(child, 0), Density(child, 2), on));

        Assert.Equal(9.63418766762e-4, ((Density(3, 0) * Children(0.25)) + (Density(3, 4) * Children(0.75))) / 2, 1e-14);
    }
}
