using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The joint log-likelihood of a vector label, by the protocol of Table 2 of Wang, Awaya and Ma (2024).</summary>
internal sealed class VectorLabelTable : BenchmarkTable
{
    private const int Repeats = 5;
    private const double TrainingShare = 0.3;

    private static readonly OrderedDictionary<string, (int Labels, double Paper, double Best, double Floor)> Targets = new()
    {
        ["energy"] = (2, 1.86, 1.86, 1.86),
        ["parkinsons"] = (2, -0.54, -0.14, -0.54),
        ["temperature"] = (2, -0.68, -0.64, -0.64),
        ["air"] = (3, -0.62, 1.32, 1.32),
        ["skillcraft"] = (4, -1.57, -1.56, -1.56),
    };

    public override string Name => "vector-labels";

    public override IReadOnlyList<string> Sets => Targets.Keys;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new Report("Vector labels", "set", "repeats", "log-likelihood", "fit, s", "paper", "best published", "floor", "result");
        ConditionalFit.WarmUp(labels: 2);
        foreach (string set in sets)
        {
            var (labels, paper, best, floor) = Targets[set];
            var rows = ZScores(DataFiles.ReadRows(settings.DataFile("multivariate", set + ".csv")));
            var random = new Random(settings.Seed);
            var fits = new ConditionalFit[Math.Min(Repeats, settings.Splits)];
            for (int i = 0; i < fits.Length; i++)
            {
                var isTraining = Combinatorics.GenerateCombination(rows.Length, (int)(TrainingShare * rows.Length), random);
                fits[i] = ConditionalFit.Measure(DataFiles.Split(rows, row => !isTraining[row]), labels, ConditionalFit.Options, settings.Seed);
            }

            report.Row([set, $"{fits.Length}", .. ConditionalFit.Cells(fits), $"{paper:F2}", $"{best:F2}", $"≥ {floor:F2}", Report.Verdict(fits.Average(fit => fit.LogLikelihood) >= floor)]);
        }
    }

    private static double[][] ZScores(double[][] rows)
    {
        var columns = rows[0].Select((_, j) => rows.Select(row => row[j]).MeanStandardDeviation()).ToArray();
        return Array.ConvertAll(rows, row => row.Zip(columns, (value, column) => column.StandardDeviation > 0 ? (value - column.Mean) / column.StandardDeviation : 0).ToArray());
    }
}
