namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The gap to the true conditional log-density of the simulated bivariate laws, with and without rotations.</summary>
internal sealed class BivariateTable : BenchmarkTable
{
    private const int Repeats = 3;
    private const int TrainingRows = 2_000;
    private const int TestRows = 10_000;
    private const double MostSeconds = 405.0 / 20;

    private static readonly double[] CheckedFeatures = [-0.75, -0.25, 0.25, 0.75];

    private static readonly (string Name, ConditionalTreeFlowOptions Options)[] Variants =
    [
        ("default options", new()),
        ("no chain, 12 rotations", new() { ChainLabels = false, NumberOfRotations = 12 }),
        ("no chain, no rotation", new() { ChainLabels = false, NumberOfRotations = 1 }),
    ];

    public override string Name => "bivariate";

    public override IReadOnlyList<string> Sets => BivariateScenario.ByName.Keys;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new Report("Bivariate scenarios: gap to the true log-density, and seconds to fit",
            ["scenario      ", "integral of truth", .. Variants.SelectMany(variant => new[] { variant.Name, "s" }), "result"]);
        ConditionalFit.WarmUp(labels: 2);
        foreach (string set in sets)
        {
            var scenario = BivariateScenario.ByName[set];
            double integral = CheckedFeatures.Select(scenario.Integral).MaxBy(value => Math.Abs(value - 1));
            var random = new Random(settings.Seed);
            var splits = Enumerable.Range(0, Math.Min(Repeats, settings.Splits))
                .Select(_ => (Train: scenario.Sample(TrainingRows, random), Test: scenario.Sample(TestRows, random))).ToArray();

            // No model beats the truth on average, so a gap below zero means a density that does not integrate to 1.
            bool passed = Math.Abs(integral - 1) < 0.005;
            List<string> cells = [set, $"{integral:F4}"];
            foreach (var (_, options) in Variants)
            {
                var fits = Array.ConvertAll(splits, split => ConditionalFit.Measure(split, labels: 2, options, settings.Seed));
                double[] gaps = [.. splits.Zip(fits, (split, fit) => split.Test.Average(scenario.DensityLn) - fit.LogLikelihood)];
                double seconds = fits.Average(fit => fit.Seconds);
                passed &= double.IsFinite(gaps.Average()) && gaps.Average() >= 0 && seconds < MostSeconds;
                cells.AddRange(Report.Mean(gaps), $"{seconds:F2}");
            }

            report.Row([.. cells, Report.Verdict(passed)]);
        }

        Console.WriteLine($"\nTo pass, the truth integrates to 1 (the worst of {CheckedFeatures.Length} values of x is shown), no gap is negative, and a fit takes under {MostSeconds} s.");
    }
}
