using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The hidden Markov tree's time against rows and columns, on the independent pairs of Awaya and Ma (2024), §5.1.2.</summary>
internal sealed class ParticleTreeTable : BenchmarkTable
{
    private const int TestRows = 5_000;

    /// <summary>How much dearer a value may be in the largest table than in the smallest, if time is to count as linear.</summary>
    private const double MostGrowth = 1.5;

    private static readonly OrderedDictionary<string, (int Rows, int Columns)[]> Sizes = new()
    {
        ["rows"] = [(5_000, 6), (10_000, 6), (20_000, 6), (50_000, 6)],
        ["columns"] = [(10_000, 10), (10_000, 20), (10_000, 50), (10_000, 100)],
    };

    public override string Name => "particle-tree";

    public override IReadOnlyList<string> Sets => Sizes.Keys;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var context = new TrainingContext(settings.Seed, new TreeFlowOptions());
        var rng = new Rng(settings.Seed);
        new HiddenMarkovPolyaTree().Fit(SampleOf(Draw(500, 4, rng)), context);
        foreach (string set in sets)
        {
            var report = new Report($"Hidden Markov tree against {set}", "rows", "columns", "fit s", "µs a value", "saved KB", "score µs", "log-density", "true   ", "result");
            double? first = null;
            foreach (var (rows, columns) in Sizes[set])
            {
                var sample = SampleOf(Draw(rows, columns, rng));
                double[][] test = Draw(TestRows, columns, rng);
                var (density, seconds) = Report.Time(() => new HiddenMarkovPolyaTree().Fit(sample, context));
                var (score, scoring) = Report.Time(() => test.Average(row => density.LogDensity(row)));
                double each = 1e6 * seconds / rows / columns;
                report.Row($"{rows:N0}", $"{columns}", $"{seconds:F2}", $"{each:F1}", $"{ModelFile.Write(density.Write).Length / 1e3:F0}", $"{1e6 * scoring / TestRows:F1}",
                    $"{score:F3}", $"{test.Average(TrueLogDensity):F3}", Report.Verdict(each <= MostGrowth * (first ??= each)));
            }
        }

        Console.WriteLine($"\nTo pass, a value costs at most {MostGrowth} times what it does in the first row.");
    }

    private static UnitSample SampleOf(double[][] rows) => new([.. rows[0].Select((_, j) => Array.ConvertAll(rows, row => row[j]))]);

    private static (double CornerShare, double HumpShape) Pair(int index) => (0.25 + (0.7 / (index + 1)), 50.0 / (index + 1));

    private static double[][] Draw(int rows, int columns, Rng rng) => [.. Enumerable.Range(0, rows).Select(_ => Enumerable.Range(0, columns / 2).Select(Pair).SelectMany(pair =>
    {
        var (alpha, beta) = rng.NextDouble() < pair.CornerShare ? (0.25, 1) : (pair.HumpShape, pair.HumpShape);
        return new[] { BetaSampler.Draw(rng, alpha, beta), BetaSampler.Draw(rng, alpha, beta) };
    }).ToArray())];

    private static double TrueLogDensity(double[] row) => row.Chunk(2).Select((values, index) =>
    {
        var (share, shape) = Pair(index);
        double Both(double alpha, double beta) => Beta.PDF(alpha, beta, values[0]) * Beta.PDF(alpha, beta, values[1]);
        return Math.Log((share * Both(0.25, 1)) + ((1 - share) * Both(shape, shape)));
    }).Sum();
}
