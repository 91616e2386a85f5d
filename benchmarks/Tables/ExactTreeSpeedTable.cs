using MathNet.Numerics.Statistics;
using Microsoft.ML;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The time of the adaptive Pólya tree on as many rows as the cytometry study of Ma (2017), beside that paper's Table 1.</summary>
internal sealed class ExactTreeSpeedTable : BenchmarkTable
{
    private const int PaperRows = 455_472;
    private const int Draws = 100;
    private const int ScoredRows = 20_000;

    private static readonly OrderedDictionary<string, (int Columns, double Seconds)> Paper = new() { ["1-D"] = (1, 0.82), ["2-D"] = (2, 5.0), ["3-D"] = (3, 22.8) };

    public override string Name => "adaptive-tree-speed";

    public override IReadOnlyList<string> Sets => Paper.Keys;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        int count = settings.Rows ?? PaperRows;
        var report = new Report($"Adaptive Pólya tree on {count:N0} rows: seconds", "columns", "first fit", "read, tune and fit", $"{Draws} draws", "total", "paper", "score, µs/row", "result");
        var ml = new MLContext(settings.Seed);
        var rng = new Rng(settings.Seed);
        PolyaTreeModel Fit(IDataView data) => ml.Transforms.PolyaTreeDensity().Fit(data).Model;

        foreach (string set in sets)
        {
            var (columns, floor) = Paper[set];
            float[][] rows = Clusters(count, columns, rng);
            IDataView data = ml.LoadFeatures(rows);
            var (model, first) = Report.Time(() => Fit(data));

            // Much of a first fit is the runtime compiling it, which the paper's C++ did beforehand.
            double fit = Report.Time(() => Fit(data)).Seconds;

            // The public model draws densities of one column only, so the draws come from a second fit in Core.
            var sample = new UnitSample([.. Enumerable.Range(0, columns).Select(j => ToUnit(Array.ConvertAll(rows, row => (double)row[j])))]);
            var density = (ExactTreeDensity)new AdaptivePolyaTree().Fit(sample, new(settings.Seed, new PolyaTreeOptions()));
            double draws = Report.Time(() => Enumerable.Range(0, Draws).Sum(_ =>
            {
                double total = 0;
                density.DrawCells(rng, (_, mass) => total += mass);
                return total;
            })).Seconds;
            double score = Report.Time(() => Enumerable.Range(0, ScoredRows).Sum(i => model.LogDensity(rows[i % count]))).Seconds;
            report.Row(set, $"{first:F2}", $"{fit:F2}", $"{draws:F2}", $"{fit + draws:F2}", $"{floor}", $"{1e6 * score / ScoredRows:F2}", count == PaperRows ? Report.Verdict(fit + draws <= floor) : "");
        }
    }

    private static double[] ToUnit(double[] values)
    {
        var (mean, spread) = values.MeanStandardDeviation();
        return Array.ConvertAll(values, value => StudentT2.CumulativeDistribution((value - mean) / spread));
    }

    /// <summary>Four normal clusters of unlike widths, like the kinds of cell in a cytometry sample.</summary>
    private static float[][] Clusters(int count, int columns, Rng rng) => [.. Enumerable.Range(0, count).Select(_ =>
    {
        int cluster = rng.Choose([0.5, 0.3, 0.15, 0.05]);
        return Enumerable.Range(0, columns).Select(j => (float)((2 * ((cluster + (j * cluster * cluster)) % 5)) + (rng.NextNormal() / (1 + cluster)))).ToArray();
    })];
}
