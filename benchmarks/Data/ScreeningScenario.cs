using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>100 rows in two equal classes and 500 columns, of which 50 differ between the classes.</summary>
/// <param name="First">The law of a column that differs, in class 0.</param>
/// <param name="Second">Its law in class 1.</param>
/// <param name="Noise">The laws of the other columns, taken in turn.</param>
internal sealed record ScreeningScenario(Func<Random, double> First, Func<Random, double> Second, Func<Random, double>[] Noise)
{
    public const int Columns = 500;
    public const int Differing = 50;
    private const int Rows = 100;

    private static readonly Func<Random, double> Standard = Gaussian(0, 1);
    private static readonly Func<Random, double> ThreeModes = Mixture((0.45, -1.2, 0.6), (0.45, 1.2, 0.6), (0.1, 0, 0.25));

    private static readonly Func<Random, double>[] MixedNoise =
    [
        random => Cauchy.Sample(random, 0, 1),
        random => Cauchy.Sample(random, 0, 2),
        random => Gamma.Sample(random, 2, 2),
        random => Exponential.Sample(random, 1),
        Gaussian(0, 5),
        Standard,
        Mixture((0.1, 0, 1), (0.9, 0, 0.1)),
        Mixture([.. Enumerable.Range(0, 8).Select(power => Math.Pow(2.0 / 3, power)).Select(scale => (1.0, 3 * (scale - 1), scale))]),
        Mixture((0.5, -1.5, 0.5), (0.5, 1.5, 0.5)),
    ];

    /// <summary>Three differences from a standard normal, among standard normal noise.</summary>
    public static IReadOnlyList<(string Name, ScreeningScenario Scenario)> Differences { get; } =
    [
        ("shift", new(Standard, Gaussian(0.7, 1), [Standard])),
        ("spread", new(Standard, Gaussian(0, 2), [Standard])),
        ("two modes", new(Standard, Mixture((0.5, -0.9, 0.436), (0.5, 0.9, 0.436)), [Standard])),
    ];

    /// <summary>The scenarios of Yu, Azizi and Ormerod (2020), section 5.1, with the selection accuracy of their Table 4.</summary>
    public static IReadOnlyList<(double Published, ScreeningScenario Scenario)> OfYu { get; } =
    [
        (97.62, new(Mixture((2, 0, 1), (1, 0, 0.1)), ThreeModes, MixedNoise)),
        (93.36, new(Standard, Gaussian(0.7, 1), MixedNoise)),
        (99.09, new(Standard, Mixture((0.5, 0, 1), (0.5, 0.5, 0.001)), MixedNoise)),
        (96.60, new(random => Cauchy.Sample(random, 0, 3), Standard, MixedNoise)),
        (90.00, new(Mixture((0.5, -1, 2.0 / 3), (0.5, 1, 2.0 / 3)), ThreeModes, MixedNoise)),
        (92.48, new(random => Exponential.Sample(random, 2), random => Exponential.Sample(random, 6), MixedNoise)),
    ];

    /// <summary>The columns that differ are spread evenly, so that breaking ties by position is no better than chance.</summary>
    public static bool Differs(int column) => column % (Columns / Differing) == 5;

    /// <summary>Rows whose last value is the class.</summary>
    public double[][] Sample(Random random) =>
        [.. Enumerable.Range(0, Rows).Select(row => Enumerable.Range(0, Columns)
            .Select(column => (Differs(column) ? row % 2 == 0 ? First : Second : Noise[column % Noise.Length])(random))
            .Append(row % 2).ToArray())];

    private static Func<Random, double> Gaussian(double mean, double deviation) => random => Normal.Sample(random, mean, deviation);

    private static Func<Random, double> Mixture(params (double Weight, double Mean, double Deviation)[] parts)
    {
        double[] weights = Array.ConvertAll(parts, part => part.Weight);
        return random =>
        {
            var (_, mean, deviation) = parts[Categorical.Sample(random, weights)];
            return Normal.Sample(random, mean, deviation);
        };
    }
}
