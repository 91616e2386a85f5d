using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The spread of the log Bayes factor when both classes are standard normal, beside Merchant (2022), section 3.7.</summary>
internal sealed class NullEvidenceTable : BenchmarkTable
{
    private static readonly (int Rows, int Training, double Subjective, double CrossValidation)[] Published =
        [(200, 50, 2.05, 1.60), (400, 75, 2.52, 1.95), (800, 112, 3.31, 2.41)];

    public override string Name => "null-evidence";

    public override IReadOnlyList<string> Sets => ["shifted", "subjective", "conditional", "alb", "cross-validation"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new Report("The log Bayes factor of two standard normal classes",
            "evidence        ", "rows per class", "repeats", "median", "above 0, %", "sd", "published sd", "result");
        foreach (string set in sets)
        {
            foreach (var (rows, training, subjective, crossValidation) in Published)
            {
                (ColumnEvidence Evidence, int Repeats, double? Spread) plan = set switch
                {
                    "shifted" => (new ShiftedPolyaTreeEvidence(), 1000, null),
                    "subjective" => (new SubjectivePolyaTreeEvidence { Location = 0, Scale = 1, MaximumDepth = (int)Math.Ceiling(Math.Log2(rows)) }, 1000, subjective),
                    "conditional" => (new ConditionalPolyaTreeEvidence(), 1000, null),
                    "alb" => (new AverageLogBayesFactorEvidence(), 1000, null),
                    _ => (new CrossValidationEvidence { TrainingExampleCountPerClass = training }, 60, crossValidation),
                };
                var random = new Random(settings.Seed);
                int[] classes = [.. Enumerable.Range(0, 2 * rows).Select(row => row / rows)];
                double[][] columns = [.. Enumerable.Range(0, Math.Min(plan.Repeats, settings.Splits)).Select(_ => Normal.Samples(random, 0, 1).Take(2 * rows).ToArray())];
                double[] logs = [.. columns.AsParallel().AsOrdered().Select(values => plan.Evidence.LogBayesFactor(values, classes))];
                double spread = logs.StandardDeviation(), error = spread / Math.Sqrt(2 * logs.Length);
                report.Row(set, $"{rows}", $"{logs.Length}", $"{logs.Median():F2}", $"{100.0 * logs.Count(log => log > 0) / logs.Length:F1}", $"{spread:F2}", $"{plan.Spread:F2}",
                    plan.Spread is { } expected ? Report.Verdict(Math.Abs(spread - expected) < 4 * error) : "");
            }
        }

        Console.WriteLine("\nTo pass, the sd is within four standard errors of the published one.");
    }
}
