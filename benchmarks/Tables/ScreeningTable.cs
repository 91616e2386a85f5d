namespace MLNet.TreeFlow.Benchmarks;

/// <summary>How many of the simulated columns that differ each kind of evidence ranks first, and how well the default selector decides.</summary>
internal sealed class ScreeningTable : BenchmarkTable
{
    private const int Repeats = 10;
    private const double Floor = 97;
    private const double MostBelowPublished = 3;

    private static readonly (string Name, ColumnEvidence Evidence)[] Kinds =
    [
        ("shifted Pólya trees (default)", new ShiftedPolyaTreeEvidence()),
        ("subjective", new SubjectivePolyaTreeEvidence()),
        ("subjective, Cauchy", new SubjectivePolyaTreeEvidence { Family = ParametricFamily.Cauchy }),
        ("subjective, strength chosen", new SubjectivePolyaTreeEvidence { Concentration = null }),
        ("conditional", new ConditionalPolyaTreeEvidence()),
        ("conditional, strength chosen", new ConditionalPolyaTreeEvidence { Concentration = null }),
        ("average log Bayes factor", new AverageLogBayesFactorEvidence()),
        ("cross-validation, 5 splits", new CrossValidationEvidence { NumberOfSplits = 5 }),
    ];

    public override string Name => "screening";

    public override IReadOnlyList<string> Sets => ["ranking", "selection"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        if (sets.Contains("ranking"))
            PrintRanking(settings);
        if (sets.Contains("selection"))
            PrintSelection(settings);
    }

    private static double[][][] Samples(ScreeningScenario scenario, Random random, Settings settings) =>
        [.. Enumerable.Range(0, Math.Min(Repeats, settings.Splits)).Select(_ => scenario.Sample(random))];

    private static void PrintRanking(Settings settings)
    {
        const int Top = ScreeningScenario.Differing;
        var random = new Random(settings.Seed);
        var samples = ScreeningScenario.Differences.Select(each => Samples(each.Scenario, random, settings)).ToArray();
        var noise = Samples(ScreeningScenario.Differences[0].Scenario with { Second = ScreeningScenario.Differences[0].Scenario.First }, random, settings);
        var report = new Report($"Screening: columns that differ among the top {Top} of {ScreeningScenario.Columns}",
            ["evidence                     ", .. ScreeningScenario.Differences.Select(each => each.Name), "sum", "kept of pure noise", "result"]);
        void Row(Selector selector, string keptOfNoise, bool hasFloor)
        {
            double[] found = Array.ConvertAll(samples, repeats => repeats.Average(rows => selector.Choose(rows, settings.Seed).Count(ScreeningScenario.Differs)));
            report.Row([selector.Name, .. found.Append(found.Sum()).Select(count => $"{count:F1}"), keptOfNoise, hasFloor ? Report.Verdict(found.Sum() >= Floor) : ""]);
        }

        foreach (var (name, evidence) in Kinds)
        {
            var ml = new Microsoft.ML.MLContext(settings.Seed);
            var options = new ScreeningOptions { Evidence = evidence };
            var selector = ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Features", options: options);
            double kept = noise.Average(rows => selector.Fit(ml.LoadLabelled(rows)).Scores.Count(score => score.InclusionProbability > 0.5));
            Row(Selector.Ours(name, Top, options), $"{kept:F1}", evidence is ShiftedPolyaTreeEvidence);
        }

        foreach (int bins in settings.RunPeers ? [3, 5, 256] : Array.Empty<int>())
            Row(Selector.MutualInformation(Top, bins), "", hasFloor: false);
        Console.WriteLine($"\nThe floor on the default's sum is {Floor}.");
    }

    private static void PrintSelection(Settings settings)
    {
        var report = new Report("Scenarios of Yu et al.: columns rightly kept or dropped by the default selector, %", "scenario", "true kept", "false kept", "accuracy", "published", "result");
        var random = new Random(settings.Seed);
        foreach (var (index, (published, scenario)) in ScreeningScenario.OfYu.Index())
        {
            int[][] kept = Array.ConvertAll(Samples(scenario, random, settings), rows => Selector.Ours("", null).Choose(rows, settings.Seed));
            double right = kept.Average(slots => slots.Count(ScreeningScenario.Differs)), wrong = kept.Average(slots => slots.Length) - right;
            double accuracy = 100 * (1 - ((ScreeningScenario.Differing - right + wrong) / ScreeningScenario.Columns));
            report.Row($"{index + 1}", $"{right:F1}", $"{wrong:F1}", $"{accuracy:F2}", $"{published:F2}", Report.Verdict(accuracy >= published - MostBelowPublished));
        }

        Console.WriteLine($"\nThe floor is {MostBelowPublished} points below the published figure. Keeping nothing scores 90.");
    }
}
