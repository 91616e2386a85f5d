using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>How much sooner one cursor reads a model's scores when it may use the other cores.</summary>
internal sealed class BatchScoringTable : BenchmarkTable
{
    private const int Repeats = 5;
    private const int Features = 8;
    private const int TrainingRows = 5000;
    private const double Floor = 1.6;

    public override string Name => "batch-scoring";

    public override IReadOnlyList<string> Sets { get; } = ["simulated"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var ml = new MLContext(settings.Seed);
        double[][] rows = Draw(settings.Rows ?? 50_000, new(settings.Seed));
        IDataView training = ml.LoadLabelled(rows[..Math.Min(rows.Length, TrainingRows)]);
        string path = Path.GetTempFileName();
        File.WriteAllLines(path, rows.Select(row => string.Join('\t', row.Select(value => value.ToString("G6", CultureInfo.InvariantCulture)))));
        (string, IDataView)[] sources = [("objects", ml.LoadLabelled(rows)), ("a text file", ml.Data.LoadFromTextFile(path, [new("Features", DataKind.Single, 0, Features - 1)]))];
        (string, string, TreeFlowTransformer)[] models =
        [
            ("density", "LogDensity", ml.Transforms.TreeFlowDensity().Fit(training)),
            ("anomaly", "Score", ml.AnomalyDetection.Trainers.TreeFlow().Fit(training)),
            ("regression", "Score", ml.Regression.Trainers.TreeFlow().Fit(training)),
        ];

        var report = new Report($"One cursor over {rows.Length:N0} rows of {Features} columns; best of {Repeats}", "model", "read from", "one core, s", "all cores, s", "ratio", "result");
        foreach (var (name, output, model) in models)
        {
            foreach (var (kind, source) in sources)
            {
                double Seconds(IDataView scored) => Report.Time(() => scored.GetColumn<float>(output).Sum()).Seconds;
                (double Alone, double Shared)[] times =
                    [.. Enumerable.Range(0, Repeats).Select(_ => (Seconds(new MappedView(source, model.Plan) { Blocks = 1 }), Seconds(model.Transform(source))))];
                double alone = times.Min(time => time.Alone);
                double shared = times.Min(time => time.Shared);
                report.Row(name, kind, $"{alone:F3}", $"{shared:F3}", $"{alone / shared:F2}", Report.Verdict(alone / shared >= Floor));
            }
        }

        File.Delete(path);
    }

    /// <summary>Each value, and the label after them, bends with the one before.</summary>
    private static double[][] Draw(int count, Random random) =>
    [
        .. Enumerable.Range(0, count).Select(_ =>
        {
            double last = 0;
            return Enumerable.Range(0, Features + 1).Select(_ => last = Math.Sin(3 * last) + random.NextDouble()).ToArray();
        }),
    ];
}
