using Microsoft.ML;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>How the time to find rules grows with the columns, and that of a mixed table's density with the rows.</summary>
internal sealed class RuleSpeedTable : BenchmarkTable
{
    private const int Repeats = 3;
    private const double MostRatioOfColumns = 130;
    private const double MostRatioOfRows = 13;
    private const double MostRatioOfMemory = 11;

    public override string Name => "rule-speed";

    public override IReadOnlyList<string> Sets { get; } = ["simulated"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        int rows = settings.Rows ?? 10_000;
        var ml = new MLContext(settings.Seed);
        var report = new Report($"Rules and the chain on simulated amounts and codes; best of {Repeats}", "what", "small", "large", "ratio", "floor", "result");
        void Row(string what, double small, double large, double floor) =>
            report.Row(what, $"{small:G3}", $"{large:G3}", $"{large / small:F1}", $"{floor}", Report.Verdict(large / small <= floor));
        (double Seconds, double Megabytes) Measure(IEstimator<ITransformer> estimator, int rowCount, int columnCount)
        {
            IDataView data = ml.LoadFeatures(Draw(rowCount, columnCount, new(settings.Seed)));
            double seconds = Enumerable.Range(0, Repeats).Min(_ => Report.Time(() => estimator.Fit(data)).Seconds);
            return (seconds, PeakMemory.Measure(() => estimator.Fit(data)).Bytes / 1e6);
        }

        IEstimator<ITransformer> rules = ml.Transforms.CheckRules("BrokenRules", ["Features"]);
        Row($"rules, 20 and 200 columns of {rows:N0} rows, s", Measure(rules, rows, 20).Seconds, Measure(rules, rows, 200).Seconds, MostRatioOfColumns);
        foreach (var (name, estimator) in new[] { ("rules", rules), ("density", ml.Transforms.TreeFlowDensity()) })
        {
            var small = Measure(estimator, rows, 20);
            var large = Measure(estimator, 10 * rows, 20);
            Row($"{name}, {rows:N0} and {10 * rows:N0} rows, s", small.Seconds, large.Seconds, MostRatioOfRows);
            Row($"{name}, the same, MB", small.Megabytes, large.Megabytes, MostRatioOfMemory);
        }
    }

    /// <summary>Each five columns are a code, the group that it fixes, two amounts that depend on it, and their sum.</summary>
    private static double[][] Draw(int rowCount, int columnCount, Random random) =>
    [
        .. Enumerable.Range(0, rowCount).Select(_ => Enumerable.Range(0, columnCount / 5).SelectMany(_ =>
        {
            int code = random.Next(30);
            double net = Math.Round((10 + code) * Math.Exp(random.NextDouble()), 2);
            double tip = Math.Round(net * random.NextDouble() / 4, 2);
            return (double[])[code, code % 4, net, tip, Math.Round(net + tip, 2)];
        }).ToArray()),
    ];
}
