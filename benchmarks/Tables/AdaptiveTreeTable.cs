namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The L1 error of the exact Pólya trees on the four scenarios of Ma (2017), §3, fitted on the unit interval itself.</summary>
internal sealed class AdaptiveTreeTable : BenchmarkTable
{
    private const int Repeats = 5;
    private const int GridPoints = 1 << 15;

    private static readonly int[] Sizes = [125, 500, 1250];
    private static readonly PolyaTreeMethod[] Methods = [new AdaptivePolyaTree(), new OptionalPolyaTree(), new ClassicalPolyaTree(), new MedianPolyaTree()];

    private static readonly OrderedDictionary<string, BetaPart[]> Scenarios = new()
    {
        ["spike-apart"] = [new(0.1, 1, 1), new(0.3, 1, 1, 0.25, 0.25), new(0.4, 2, 2, 0.25, 0.25), new(0.2, 6000, 4000)],
        ["spike-on-hump"] = [new(0.1, 1, 1), new(0.3, 1, 1, 0.25, 0.25), new(0.4, 2, 2, 0.25, 0.25), new(0.2, 4000, 6000)],
        ["four-spikes"] = [new(0.2, 1, 1), .. Enumerable.Range(1, 4).Select(i => new BetaPart(0.2, 1, 1, 0.2 * i, 0.005))],
        ["smooth"] = [new(1, 10, 20)],
    };

    public override string Name => "adaptive-tree";

    public override IReadOnlyList<string> Sets => Scenarios.Keys;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        int repeats = settings.Splits == int.MaxValue ? Repeats : settings.Splits;
        var report = new Report($"Exact Pólya trees: L1 error, {repeats} repeats", "scenario     ", "rows", "adaptive     ", "optional     ", "classical    ", "median cuts  ", "result");
        var context = new TrainingContext(settings.Seed, new TreeFlowOptions());
        double[] grid = [.. Enumerable.Range(0, GridPoints).Select(i => (i + 0.5) / GridPoints)];
        foreach (string set in sets)
        {
            BetaPart[] parts = Scenarios[set];
            double[] truth = Array.ConvertAll(grid, x => parts.Sum(part => part.Density(x))), weights = Array.ConvertAll(parts, part => part.Weight);
            double Error(UnitDensity density) => grid.Zip(truth).Average(pair => Math.Abs(Math.Exp(density.LogDensity([pair.First])) - pair.Second));
            foreach (int rows in settings.Rows is { } asked ? [asked] : Sizes)
            {
                Rng rng = new Rng(settings.Seed).Fork(rows);
                UnitSample[] samples = [.. Enumerable.Range(0, repeats).Select(_ => new UnitSample([[.. Enumerable.Range(0, rows).Select(_ => parts[rng.Choose(weights)].Draw(rng))]]))];
                double[][] errors = Array.ConvertAll(Methods, method => Array.ConvertAll(samples, sample => Error(method.Fit(sample, context))));
                double[] means = Array.ConvertAll(errors, Enumerable.Average);

                // The optional tree is made for flat pieces, and the paper finds the two level there.
                bool passed = means[0] < means[2] && means[0] < means[1] * (set == "four-spikes" ? 1.1 : 1);
                report.Row([set, $"{rows}", .. errors.Select(Report.Mean), Report.Verdict(passed)]);
            }
        }

        Console.WriteLine("\nTo pass, the adaptive tree beats the classical and the optional tree; on four-spikes it may be up to 10% behind the optional one.");
    }
}
