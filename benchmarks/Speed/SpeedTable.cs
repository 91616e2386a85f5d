using Microsoft.ML;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Each speed target as a ratio to its peer, taken in one run. Times are the least of a few, after a first that is not counted.</summary>
internal sealed class SpeedTable : BenchmarkTable
{
    private const int ScreeningRuns = 5;

    private static readonly OrderedDictionary<string, Action<SpeedReport, Settings>> Parts = new()
    {
        ["memory"] = Memory,
        ["forest"] = Anomalies,
        ["engine"] = Engines,
        ["selection"] = Screening,
        ["rows"] = Scaling,
        ["flows"] = DensitySpeed.Print,
    };

    public override string Name => "speed";

    public override IReadOnlyList<string> Sets => Parts.Keys;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new SpeedReport();
        foreach (string set in sets)
            Parts[set](report, settings);
    }

    private static void Anomalies(SpeedReport report, Settings settings)
    {
        if (settings.RunPeers && PythonPeer.Find(settings) is { } python)
        {
            var (detector, forest) = AnomalyTable.TotalSeconds(settings, python);
            report.Within("anomalies, 12 sets / isolation forest", detector, forest, "s", 5);
        }
    }

    private static void Engines(SpeedReport report, Settings settings)
    {
        var ml = new MLContext(settings.Seed);
        Example[] rows = Related(10_000, 10, settings.Seed);
        IDataView data = Load(ml, rows);
        double Microseconds<TOutput>(IEstimator<ITransformer> estimator)
            where TOutput : class, new()
        {
            using var engine = ml.Model.CreatePredictionEngine<Example, TOutput>(estimator.Fit(data), data.Schema);
            var output = new TOutput();
            return 1e6 / rows.Length * SpeedReport.Least(5, () => Array.ForEach(rows, row => engine.Predict(row, ref output)));
        }

        double tree = Microseconds<Scored>(ml.Regression.Trainers.FastTree());
        report.Within("one row, density / FastTree", Microseconds<Density>(ml.Transforms.TreeFlowDensity()), tree, "µs", 20);
        report.Within("one row, anomaly / FastTree", Microseconds<Scored>(ml.AnomalyDetection.Trainers.TreeFlow()), tree, "µs", 20);
        report.Within("one row, regression / FastTree", Microseconds<Scored>(ml.Regression.Trainers.TreeFlow()), tree, "µs", 20);
    }

    private static void Screening(SpeedReport report, Settings settings)
    {
        foreach (var (rows, columns) in new[] { (200, 20_000), (100_000, 200) })
        {
            var ml = new MLContext(settings.Seed);
            IDataView data = Load(ml, Related(rows, columns, settings.Seed));
            var selection = ml.Transforms.FeatureSelection;
            double Ours(int? threads) => SpeedReport.Least(ScreeningRuns, () => selection.SelectFeaturesBasedOnPolyaTree("Features", labelColumnName: "Class", options: new() { NumberOfThreads = threads }).Fit(data));
            double peer = SpeedReport.Least(ScreeningRuns, () => selection.SelectFeaturesBasedOnMutualInformation("Features", labelColumnName: "Class", slotsInOutput: 50).Fit(data));
            double one = Ours(1), two = Ours(2);
            report.Faster($"screening {rows:N0} × {columns:N0}, mutual information /", two, peer, "s", 3);
            report.Faster($"screening {rows:N0} × {columns:N0}, one thread / two", two, one, "s", 1.6);
        }
    }

    private static void Scaling(SpeedReport report, Settings settings)
    {
        var ml = new MLContext(settings.Seed);
        var estimator = ml.Transforms.TreeFlowDensity(options: new() { NumberOfTrees = 20 });
        (double Seconds, double Megabytes) Fit(int rows)
        {
            IDataView data = Load(ml, Related(rows, 20, settings.Seed));
            return (SpeedReport.Least(1, () => estimator.Fit(data)), PeakMemory.Measure(() => estimator.Fit(data)).Bytes / 1e6);
        }

        var (small, large) = (Fit(50_000), Fit(500_000));
        report.Within("density fit, 500,000 rows / 50,000: time", large.Seconds, small.Seconds, "s", 13);
        report.Within("density fit, 500,000 rows / 50,000: memory", large.Megabytes, small.Megabytes, "MB", 11);
    }

    private static void Memory(SpeedReport report, Settings settings)
    {
        var ml = new MLContext(settings.Seed);
        IDataView data = Load(ml, Related(1_000_000, 20, settings.Seed));
        report.Within("peak memory added, 1,000,000 × 20 / raw floats", PeakMemory.Measure(() => ml.Transforms.TreeFlowDensity().Fit(data)).Bytes / 1e6, 80, "MB", 6);
    }

    /// <summary>Columns in runs of five, each a noisy curve of the one before it, and a label that depends on a few.</summary>
    private static Example[] Related(int rows, int columns, int seed)
    {
        var rng = new Rng(seed);
        return [.. Enumerable.Range(0, rows).Select(_ =>
        {
            var x = new float[columns];
            for (int j = 0; j < columns; j++)
                x[j] = (float)(j % 5 == 0 ? rng.NextNormal() : (2 * Math.Sin(1.5 * x[j - 1])) + (0.5 * rng.NextNormal()));
            float label = (float)((x[0] * x[5]) + x[2] + ((0.5 + (0.3 * Math.Abs(x[1]))) * rng.NextNormal()));
            return new Example { Features = x, Label = label, Class = label > 0 };
        })];
    }

    private static IDataView Load(MLContext ml, Example[] rows) => DataViews.Load(ml, rows, ("Features", rows[0].Features.Length));

    private sealed class Example
    {
        public float[] Features { get; set; } = [];

        public float Label { get; set; }

        public bool Class { get; set; }
    }

    private sealed class Scored
    {
        public float Score { get; set; }
    }

    private sealed class Density
    {
        public float LogDensity { get; set; }
    }
}
