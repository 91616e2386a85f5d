namespace MLNet.TreeFlow.Benchmarks;

/// <summary>
/// The L1 error of each group's density under the hierarchical tree, one adaptive tree for each group, and one for all rows.
/// The scenarios are the first two of Christensen and Ma (2020), §6.1, with more and smaller groups.
/// </summary>
internal sealed class HierarchicalTreeTable : BenchmarkTable
{
    private const int Groups = 200;
    private const int RowsInEach = 20;
    private const int ScoredGroups = 40;
    private const int GridPoints = 1 << 12;

    private static readonly double[] Concentrations = [1, 10, 50];

    private static readonly OrderedDictionary<string, BetaPart[]> Scenarios = new()
    {
        ["humps"] = [new(0.1, 1, 1), new(0.1, 2, 2), new(0.4, 30, 10), new(0.4, 10, 30)],
        ["spikes"] = [new(0.1, 1, 1), new(0.3, 1, 1, 0.18, 0.02), new(0.3, 1, 1, 0.49, 0.02), new(0.3, 1, 1, 0.8, 0.02)],
    };

    public override string Name => "hierarchical-tree";

    public override IReadOnlyList<string> Sets => Scenarios.Keys;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new Report($"{Groups} groups of {RowsInEach} rows: L1 error over the first {ScoredGroups} groups",
            "scenario", "concentration", "hierarchical ", "separate     ", "pooled       ", "fit s", "result");
        var context = new TrainingContext(settings.Seed, new TreeFlowOptions());
        double[] grid = [.. Enumerable.Range(0, GridPoints).Select(i => (i + 0.5) / GridPoints)];
        foreach (var (set, concentration) in sets.SelectMany(set => Concentrations.Select(concentration => (set, concentration))))
        {
            BetaPart[] parts = Scenarios[set];
            var rng = new Rng(settings.Seed);
            double[][] weights = [.. Enumerable.Range(0, Groups).Select(_ => DrawWeights(parts, concentration, rng))];
            double[][] values = Array.ConvertAll(weights, own => Enumerable.Range(0, RowsInEach).Select(_ => parts[rng.Choose(own)].Draw(rng)).ToArray());
            double[][] shapes = Array.ConvertAll(grid, x => Array.ConvertAll(parts, part => part.Density(x) / part.Weight));
            double[] Errors(Func<int, UnitDensity> model) => context.Map(ScoredGroups, group =>
            {
                UnitDensity density = model(group);
                return grid.Select((x, i) => Math.Abs(Math.Exp(density.LogDensity([x], group)) - shapes[i].Zip(weights[group], (shape, weight) => shape * weight).Sum())).Average();
            });

            var all = new UnitSample([[.. values.SelectMany(own => own)]]);
            var (shared, seconds) = Report.Time(() =>
                new HierarchicalPolyaTree().Fit(all with { Groups = [.. Enumerable.Range(0, all.RowCount).Select(row => row / RowsInEach)], GroupCount = Groups }, context));
            UnitDensity pooled = new AdaptivePolyaTree().Fit(all, context);
            double[][] errors = [Errors(_ => shared), Errors(group => new AdaptivePolyaTree().Fit(new([values[group]]), context.Serial())), Errors(_ => pooled)];
            report.Row([set, $"{concentration}", .. errors.Select(Report.Mean), $"{seconds:F2}", Report.Verdict(errors[0].Average() < errors[1..].Min(rival => rival.Average()))]);
        }

        Console.WriteLine("\nThe higher the concentration, the more alike the groups. To pass, the hierarchical tree beats both others.");
    }

    /// <summary>A Dirichlet draw around the parts' weights, by breaking a stick.</summary>
    private static double[] DrawWeights(BetaPart[] parts, double concentration, Rng rng)
    {
        var weights = new double[parts.Length];
        double rest = 1;
        for (int i = 0; i < parts.Length - 1; i++)
            rest -= weights[i] = rest * BetaSampler.Draw(rng, concentration * parts[i].Weight, concentration * parts[(i + 1)..].Sum(part => part.Weight));
        weights[^1] = rest;
        return weights;
    }
}
