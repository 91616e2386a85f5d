using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Mean test log-likelihood with every column continuous, and the time to fit, score and draw.</summary>
internal sealed class DensityTable : BenchmarkTable
{
    private const int ScenarioRows = 10_000;
    private const int Draws = 10_000;

    private static readonly OrderedDictionary<string, double> Floors = new()
    {
        ["A"] = 0.60,
        ["B"] = 2.20,
        ["C"] = 2.70,
        ["CASP"] = 27.0,
        ["AReM"] = 12.10,
        ["BANK"] = 36.36,
    };

    public override string Name => "density";

    public override IReadOnlyList<string> Sets => Floors.Keys;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new Report("Density", "set", "log-likelihood", "gap to truth", "floor", "result", "fit, s", "score, µs/row", "10,000 draws, s");

        // Keeps first-call compilation out of the first set's times.
        var warmUp = Scenario.ByName["A"].Sample(300, new Random(0));
        Measure(warmUp, warmUp, settings.Seed);

        foreach (string set in sets)
        {
            var scenario = Scenario.ByName.GetValueOrDefault(set);
            var (train, test) = Rows(set, settings);
            var (logLikelihood, fit, score, draw) = Measure(train, test, settings.Seed);

            // No model beats the truth on average, so a gap below zero means a density that does not integrate to 1.
            double? gap = scenario is null ? null : test.Average(scenario.DensityLn) - logLikelihood;
            bool passed = gap is null ? logLikelihood >= Floors[set] : gap >= 0 && gap <= Floors[set];
            report.Row(set, $"{logLikelihood:F3}", $"{gap:F3}", $"{(gap is null ? '≥' : '≤')} {Floors[set]:F2}", Report.Verdict(passed),
                $"{fit:F2}", $"{1e6 * score / test.Length:F1}", $"{draw:F3}");
        }
    }

    public static (double[][] Train, double[][] Test) Rows(string set, Settings settings) =>
        Scenario.ByName.GetValueOrDefault(set) is { } scenario ? Simulate(scenario, settings.Seed) : Read(set, settings);

    private static (double[][] Train, double[][] Test) Simulate(Scenario scenario, int seed)
    {
        var random = new Random(seed);
        return (scenario.Sample(ScenarioRows, random), scenario.Sample(ScenarioRows, random));
    }

    private static (double[][] Train, double[][] Test) Read(string set, Settings settings)
    {
        string folder = set.ToLowerInvariant();
        var testRows = DataFiles.ReadSplits(settings.DataFile("density", folder, "splits.txt"))[0];
        return DataFiles.Split(DataFiles.ReadRows(settings.DataFile("density", folder, "data.csv")), testRows.Contains);
    }

    public static (double LogLikelihood, double Fit, double Score, double Draw) Measure(double[][] train, double[][] test, int seed, int? threads = null)
    {
        var ml = new MLContext(seed);
        var (trainView, testView) = (ml.LoadFeatures(train), ml.LoadFeatures(test));
        var estimator = ml.Transforms.TreeFlowDensity(options: new TreeFlowOptions { DefaultColumnKind = ColumnKind.Continuous, NumberOfThreads = threads });
        var (flow, fit) = Report.Time(() => estimator.Fit(trainView));
        IDataView scored = threads == 1 ? new MappedView(testView, flow.Plan) { Blocks = 1 } : flow.Transform(testView);
        var (logLikelihood, score) = Report.Time(() => scored.GetColumn<float>("LogDensity").Average(value => (double)value));
        var (_, draw) = Report.Time(() => flow.Sample(Draws, seed).GetColumn<double[]>("Features").Sum(row => row[0]));
        return (logLikelihood, fit, score, draw);
    }
}
