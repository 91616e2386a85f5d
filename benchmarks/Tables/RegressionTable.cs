using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The regression trainer's log-likelihood, and its errors, coverage and fit time beside FastTree and quantile boosting.</summary>
internal sealed class RegressionTable : BenchmarkTable
{
    private const double Spacing = 0.05;
    private const double MostTimeRatio = 10;
    private const int FewestRmseWins = 7;

    private static readonly double[] Levels = [.. Enumerable.Range(1, 19).Select(i => Math.Round(i * Spacing, 2))];

    // The first two are from Table 7 of Wang, Awaya and Ma (2024).
    private static readonly OrderedDictionary<string, (double Paper, double Best, double Floor)> Targets = new()
    {
        ["yacht"] = (-0.45, -0.05, -0.05),
        ["boston"] = (-2.44, -2.27, -2.35),
        ["energy"] = (-0.72, -0.37, -0.37),
        ["concrete"] = (-2.72, -2.72, -2.67),
        ["power"] = (-2.66, -2.60, -2.50),
        ["kin8nm"] = (1.05, 1.35, 1.20),
        ["naval"] = (6.29, 7.31, 6.29),
        ["protein"] = (-2.20, -2.02, -2.20),
    };

    public override string Name => "regression";

    public override IReadOnlyList<string> Sets => Targets.Keys;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var python = settings.RunPeers ? PythonPeer.Find(settings) : null;

        // Keeps first-call compilation out of the first set's times.
        var warmUp = BivariateScenario.ByName["squares"].Sample(300, new Random(0));
        MeasureFlow((warmUp, warmUp), settings.Seed);
        MeasureFastTree((warmUp, warmUp), settings.Seed);

        var report = new Report("Regression: log-likelihood", "set", "splits", "log-likelihood", "paper", "best published", "floor", "result");
        var comparisons = new List<Comparison>();
        foreach (string name in sets)
        {
            var set = RegressionSet.Read(name, settings);
            var fits = Array.ConvertAll(set.Splits, split => MeasureFlow(split, settings.Seed));
            var logLikelihoods = Array.ConvertAll(fits, fit => fit.LogLikelihood);
            var (paper, best, floor) = Targets[name];
            report.Row(name, $"{fits.Length}", Report.Mean(logLikelihoods), $"{paper:F2}", $"{best:F2}", $"≥ {floor:F2}", Report.Verdict(logLikelihoods.Average() >= floor));
            comparisons.Add(new Comparison(name, Result.Mean([.. fits.Select(fit => fit.Result)]),
                settings.RunPeers ? Result.Mean(Array.ConvertAll(set.Splits, split => MeasureFastTree(split, settings.Seed))) : null,
                python is null ? null : Result.Mean(MeasureQuantileBoosting(set, python, settings.Seed))));
        }

        PrintComparisons(comparisons);
        if (python is not null)
            Console.WriteLine($"QB is the quantile boosting of scikit-learn {python.Version}, one model for each of {Levels.Length} quantiles.");
    }

    private void PrintComparisons(List<Comparison> comparisons)
    {
        var report = new Report("Regression: errors, coverage of the 90% interval, and seconds to fit",
            "set", "TreeFlow RMSE", "FastTree RMSE", "QB RMSE", "TreeFlow CRPS", "QB CRPS", "TreeFlow, %", "QB, %", "TreeFlow, s", "FastTree, s", "QB, s", "time / FastTree's");
        foreach (var (name, flow, tree, boosting) in comparisons)
        {
            report.Row(name, $"{flow.Rmse:G4}", $"{tree?.Rmse:G4}", $"{boosting?.Rmse:G4}", $"{flow.Crps:G4}", $"{boosting?.Crps:G4}",
                $"{100 * flow.Coverage:F1}", $"{100 * boosting?.Coverage:F1}", $"{flow.Seconds:F2}", $"{tree?.Seconds:F2}", $"{boosting?.Seconds:F2}", $"{flow.Seconds / tree?.Seconds:F1}");
        }

        if (comparisons[0].FastTree is null)
            return;

        int wins = comparisons.Count(row => row.Flow.Rmse <= row.FastTree?.Rmse);
        string verdict = comparisons.Count == Sets.Count ? Report.Verdict(wins >= FewestRmseWins) : "not judged";
        Console.WriteLine($"\nRMSE is no worse than FastTree's on {wins} of {comparisons.Count}. Floor {FewestRmseWins} of all {Sets.Count}: {verdict}.");
        double ratio = comparisons.Select(row => row.Flow.Seconds / row.FastTree!.Seconds).GeometricMean();
        Console.WriteLine($"The geometric mean of the time ratios is {ratio:F1}. Floor {MostTimeRatio}: {Report.Verdict(ratio <= MostTimeRatio)}.");
    }

    private static (double LogLikelihood, Result Result) MeasureFlow((double[][] Train, double[][] Test) split, int seed)
    {
        var (scored, seconds) = FitAndScore(split, seed, ml => ml.Regression.Trainers.TreeFlow(quantiles: Levels, options: ConditionalFit.Options));
        double[][] quantiles = [.. scored.GetColumn<float[]>("Quantiles").Select(row => Array.ConvertAll(row, value => (double)value))];
        return (Read(scored, "LogDensity").Average(), Result.Of(split.Test, Read(scored, "Score"), quantiles, seconds));
    }

    private static Result MeasureFastTree((double[][] Train, double[][] Test) split, int seed)
    {
        var (scored, seconds) = FitAndScore(split, seed, ml => ml.Regression.Trainers.FastTree());
        return Result.Of(split.Test, Read(scored, "Score"), null, seconds);
    }

    private static Result[] MeasureQuantileBoosting(RegressionSet set, PythonPeer python, int seed)
    {
        string printed = python.Run("quantiles.py", set.DataPath, set.SplitsPath, $"{set.Splits.Length}", string.Join(',', Levels), $"{seed}");
        return
        [
            .. printed.Split('\n').Zip(set.Splits, (line, split) =>
            {
                var numbers = DataFiles.ParseNumbers(line, ' ');
                double[][] quantiles = [.. numbers[1..].Chunk(Levels.Length)];
                return Result.Of(split.Test, Array.ConvertAll(quantiles, row => row.Average()), quantiles, numbers[0]);
            }),
        ];
    }

    private static (IDataView Scored, double Seconds) FitAndScore((double[][] Train, double[][] Test) split, int seed, Func<MLContext, IEstimator<ITransformer>> create)
    {
        var ml = new MLContext(seed);
        var (train, estimator) = (ml.LoadLabelled(split.Train), create(ml));
        var (model, seconds) = Report.Time(() => estimator.Fit(train));
        return (model.Transform(ml.LoadLabelled(split.Test)), seconds);
    }

    private static double[] Read(IDataView scored, string column) => [.. scored.GetColumn<float>(column).Select(value => (double)value)];

    private sealed record Comparison(string Set, Result Flow, Result? FastTree, Result? QuantileBoosting);

    /// <summary>A model that gives no quantiles has no CRPS or coverage.</summary>
    private sealed record Result(double Rmse, double? Crps, double? Coverage, double Seconds)
    {
        public static Result Of(double[][] test, double[] means, double[][]? quantiles, double seconds)
        {
            // In the precision that the models were given.
            var labels = Array.ConvertAll(test, row => (double)(float)row[^1]);
            return new Result(
                Math.Sqrt(Distance.MSE(labels, means)),
                quantiles?.Zip(labels, CrpsOf).Average(),
                quantiles?.Zip(labels, (row, label) => row[0] <= label && label <= row[^1] ? 1 : 0).Average(),
                seconds);
        }

        public static Result Mean(Result[] results) =>
            new(results.Average(result => result.Rmse), results.Average(result => result.Crps), results.Average(result => result.Coverage), results.Average(result => result.Seconds));

        /// <summary>CRPS is twice the integral of the pinball loss over the levels.</summary>
        private static double CrpsOf(double[] quantiles, double label) =>
            2 * Spacing * quantiles.Zip(Levels, (quantile, level) => (label - quantile) * (label < quantile ? level - 1 : level)).Sum();
    }
}
