using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>
/// The 48-column laws of Awaya and Ma (2024), Appendix D. Each is a row of independent copies of one small block.
/// </summary>
internal abstract class Scenario(int blockSize)
{
    private const int Columns = 48;

    public static IReadOnlyDictionary<string, Scenario> ByName { get; } = new Dictionary<string, Scenario>
    {
        ["A"] = new CorrelatedNormals(),
        ["B"] = new BetaMixture(),
        ["C"] = new BoxMixture(),
    };

    public double[][] Sample(int count, Random random) =>
        [.. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, Columns / blockSize).SelectMany(_ => SampleBlock(random)).ToArray())];

    public double DensityLn(double[] row) => row.Chunk(blockSize).Sum(BlockDensityLn);

    protected abstract double[] SampleBlock(Random random);

    protected abstract double BlockDensityLn(double[] block);

    /// <summary>A covariance of 0.9^|i − j| / 64 is that of a stationary first-order autoregression.</summary>
    private sealed class CorrelatedNormals() : Scenario(Size)
    {
        private const int Size = 4;
        private const double Mean = 0.5, Deviation = 0.125, Correlation = 0.9;

        protected override double[] SampleBlock(Random random)
        {
            var block = new double[Size];
            for (int i = 0; i < Size; i++)
                block[i] = Normal.Sample(random, MeanOf(block, i), DeviationOf(i));
            return block;
        }

        protected override double BlockDensityLn(double[] block) =>
            block.Select((value, i) => Normal.PDFLn(MeanOf(block, i), DeviationOf(i), value)).Sum();

        private static double MeanOf(double[] block, int i) => i == 0 ? Mean : Mean + Correlation * (block[i - 1] - Mean);

        private static double DeviationOf(int i) => i == 0 ? Deviation : Deviation * Math.Sqrt(1 - Correlation * Correlation);
    }

    /// <summary>A mixture in the plane whose components have independent axes.</summary>
    private abstract class PairMixture(params (double Weight, IContinuousDistribution X, IContinuousDistribution Y)[] components) : Scenario(2)
    {
        private readonly double[] _weights = [.. components.Select(component => component.Weight)];

        protected override double[] SampleBlock(Random random)
        {
            var (_, x, y) = components[Categorical.Sample(random, _weights)];
            x.RandomSource = y.RandomSource = random;
            return [x.Sample(), y.Sample()];
        }

        protected override double BlockDensityLn(double[] block) =>
            Math.Log(components.Sum(component => component.Weight * component.X.Density(block[0]) * component.Y.Density(block[1])));
    }

    private sealed class BetaMixture() : PairMixture(
        (0.1, new Beta(1, 1), new Beta(1, 1)),
        (0.3, new Beta(15, 45), new Beta(15, 45)),
        (0.3, new Beta(45, 15), new Beta(22.5, 37.5)),
        (0.3, new Beta(37.5, 22.5), new Beta(45, 15)));

    private sealed class BoxMixture() : PairMixture(
        (1.0 / 3, new ContinuousUniform(0.1, 0.45), new ContinuousUniform(0.35, 0.9)),
        (1.0 / 3, new ContinuousUniform(0.2, 0.8), new ContinuousUniform(0.45, 0.5)),
        (1.0 / 3, new ContinuousUniform(0.7, 0.9), new ContinuousUniform(0.05, 0.6)));
}
