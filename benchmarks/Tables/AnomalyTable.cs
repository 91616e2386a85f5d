using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.Transforms;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>ROC-AUC of the anomaly detector beside ML.NET's and scikit-learn's, and the time to fit and score.</summary>
internal sealed class AnomalyTable : BenchmarkTable
{
    private static readonly (string Name, double Floor)[] Protocols = [("clean", 92.0), ("contaminated", 85.7)];

    private static readonly Func<MLContext, int, IEstimator<ITransformer>> Detector = (ml, _) => ml.AnomalyDetection.Trainers.TreeFlow();

    private static readonly (string Name, Func<MLContext, int, IEstimator<ITransformer>> Create)[] PcaSetUps =
    [
        ("raw columns, half rank", (ml, columns) => Pca(ml, columns / 2)),
        ("min-max, half rank", (ml, columns) => ml.Transforms.NormalizeMinMax("Features", fixZero: false).Append(Pca(ml, columns / 2))),
        ("z-scores, rank 1", (ml, _) => ZScores(ml).Append(Pca(ml, 1))),
        ("z-scores, half rank", (ml, columns) => ZScores(ml).Append(Pca(ml, columns / 2))),
        ("z-scores, all ranks but one", (ml, columns) => ZScores(ml).Append(Pca(ml, columns - 1))),
    ];

    public override string Name => "anomalies";

    public override IReadOnlyList<string> Sets { get; } =
        ["annthyroid", "breastw", "cardio", "glass", "Ionosphere", "mammography", "pendigits", "Pima", "satellite", "shuttle", "thyroid", "vowels"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var python = settings.RunPeers ? PythonPeer.Find(settings) : null;

        // Keeps first-call compilation out of the first set's times.
        Measure(Problem.Read(settings.DataFile("anomaly", sets[0] + ".csv"), "clean"), Detector, settings.Seed);

        foreach (var (protocol, floor) in Protocols)
        {
            var problems = sets.Select(set => Problem.Read(settings.DataFile("anomaly", set + ".csv"), protocol)).ToArray();
            var (peers, notes) = settings.RunPeers ? MeasurePeers(problems, python, settings.Seed) : ([], []);
            var report = new Report($"Anomalies, {protocol}: ROC-AUC, %, and seconds to fit and score",
                ["set", "TreeFlow", "s", .. peers.SelectMany(peer => new[] { peer.Name, "s" })]);

            var results = new Result[problems.Length];
            for (int i = 0; i < problems.Length; i++)
            {
                results[i] = Measure(problems[i], Detector, settings.Seed);
                report.Row([sets[i], .. results[i].Cells, .. peers.SelectMany(peer => peer.Results[i].Cells)]);
            }

            var overall = Result.Overall(results);
            report.Row(["mean, total", .. overall.Cells, .. peers.SelectMany(peer => Result.Overall(peer.Results).Cells)]);
            string verdict = sets.Count == Sets.Count ? Report.Verdict(100 * overall.Auc >= floor) : $"not judged, as it is for the mean of all {Sets.Count} sets";
            Console.WriteLine($"\nFloor {floor:F1}: {verdict}.");
            notes.ForEach(Console.WriteLine);
        }
    }

    /// <summary>The seconds to fit and score every set without labels, for the detector and for the isolation forest.</summary>
    public (double Detector, double Forest) TotalSeconds(Settings settings, PythonPeer python)
    {
        var problems = Sets.Select(set => Problem.Read(settings.DataFile("anomaly", set + ".csv"), "contaminated")).ToArray();
        Measure(problems[0], Detector, settings.Seed);
        return (problems.Sum(problem => Measure(problem, Detector, settings.Seed).Seconds),
            problems.Sum(problem => Result.Parse(python.Run("anomalies.py", problem.Path, problem.Protocol, $"{settings.Seed}", "forest").Trim()).Seconds));
    }

    private static (List<(string Name, Result[] Results)> Peers, List<string> Notes) MeasurePeers(Problem[] problems, PythonPeer? python, int seed)
    {
        var pca = PcaSetUps
            .Select(setUp => (setUp.Name, Results: Array.ConvertAll(problems, problem => Measure(problem, setUp.Create, seed))))
            .MaxBy(setUp => Result.Overall(setUp.Results).Auc);
        List<(string, Result[])> peers = [("RandomizedPca", pca.Results)];
        List<string> notes = [$"RandomizedPca is the best of {PcaSetUps.Length} set-ups by mean: {pca.Name}."];
        if (python is null)
            return (peers, notes);

        var printed = Array.ConvertAll(problems, problem => python.Run("anomalies.py", problem.Path, problem.Protocol, $"{seed}").Split('\n'));
        peers.Add(("isolation forest", Array.ConvertAll(printed, lines => Result.Parse(lines[0]))));
        peers.Add(("5 neighbours", Array.ConvertAll(printed, lines => Result.Parse(lines[1]))));
        notes.Add($"The last two are scikit-learn {python.Version}, on z-scored columns.");
        return (peers, notes);
    }

    private static Result Measure(Problem problem, Func<MLContext, int, IEstimator<ITransformer>> create, int seed)
    {
        var ml = new MLContext(seed);
        var (train, test) = (ml.LoadFeatures(problem.Train), ml.LoadFeatures(problem.Test));
        var estimator = create(ml, problem.Train[0].Length);
        var (scores, seconds) = Report.Time(() => estimator.Fit(train).Transform(test).GetColumn<float>("Score").ToArray());
        return new Result(Auc(scores, problem.IsAnomaly), seconds);
    }

    /// <summary>The Mann-Whitney statistic. ML.NET's evaluator would drop a row that scores NaN; here it ranks lowest.</summary>
    private static double Auc(float[] scores, bool[] isAnomaly)
    {
        var ranks = scores.Select(score => float.IsNaN(score) ? double.NegativeInfinity : score).Ranks();
        double anomalies = isAnomaly.Count(flag => flag);
        return (ranks.Where((_, i) => isAnomaly[i]).Sum() - anomalies * (anomalies + 1) / 2) / (anomalies * (scores.Length - anomalies));
    }

    private static NormalizingEstimator ZScores(MLContext ml) => ml.Transforms.NormalizeMeanVariance("Features", fixZero: false);

    private static RandomizedPcaTrainer Pca(MLContext ml, int rank) => ml.AnomalyDetection.Trainers.RandomizedPca(rank: rank);

    private sealed record Problem(string Path, string Protocol, float[][] Train, float[][] Test, bool[] IsAnomaly)
    {
        /// <summary>Clean trains on every second normal row and tests on the rest; contaminated trains and tests on all.</summary>
        public static Problem Read(string path, string protocol)
        {
            var rows = DataFiles.ReadRows(path);
            var cleanRows = Enumerable.Range(0, rows.Length).Where(i => rows[i][^1] == 0).Where((_, n) => n % 2 == 0).ToHashSet();
            var (train, test) = protocol == "clean" ? DataFiles.Split(rows, i => !cleanRows.Contains(i)) : (rows, rows);
            return new Problem(path, protocol, Features(train), Features(test), Array.ConvertAll(test, row => row[^1] == 1));
        }

        private static float[][] Features(double[][] rows) => Array.ConvertAll(rows, row => Array.ConvertAll(row[..^1], value => (float)value));
    }

    private readonly record struct Result(double Auc, double Seconds)
    {
        public string[] Cells => [$"{100 * Auc:F2}", $"{Seconds:F2}"];

        public static Result Overall(Result[] results) => new(results.Average(result => result.Auc), results.Sum(result => result.Seconds));

        public static Result Parse(string line) =>
            DataFiles.ParseNumbers(line, ' ') is [var auc, var seconds] ? new(auc, seconds) : throw new FormatException($"A peer printed '{line}', not a ROC-AUC and a time.");
    }
}
