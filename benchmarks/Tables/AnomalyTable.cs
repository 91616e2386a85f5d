using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.Transforms;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>ROC-AUC and average precision of the anomaly detector beside ML.NET's and scikit-learn's, and the time to fit and score.</summary>
internal sealed class AnomalyTable : BenchmarkTable
{
    private const double MostTimesForest = 5;

    /// <summary>A higher rank takes minutes on the widest set.</summary>
    private const int MostPcaRank = 40;

    private static readonly Group[] Groups =
    [
        new("anomaly", CleanFloor: 92.6, ContaminatedFloor: 87.6,
            ["annthyroid", "breastw", "cardio", "glass", "Ionosphere", "mammography", "pendigits", "Pima", "satellite", "shuttle", "thyroid", "vowels"]),
        new("anomaly-more", CleanFloor: 81.0, ContaminatedFloor: 74.5,
            ["ALOI", "Cardiotocography", "celeba", "donors", "Hepatitis", "http", "InternetAds", "landsat", "Lymphography", "satimage-2", "smtp", "vertebral", "WBC", "wine", "yeast"]),
    ];

    /// <summary>
    /// The checks and their blend were chosen on every second set, from the first of each group. The rough density's settings were chosen on all
    /// of the 12, so only the rest of the 15 chose nothing.
    /// </summary>
    private static readonly HashSet<string> TunedOn = [.. Groups.SelectMany(group => group.Sets.Where((_, i) => i % 2 == 0))];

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

    public override IReadOnlyList<string> Sets { get; } = [.. Groups.SelectMany(group => group.Sets)];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        PythonPeer? python = settings.RunPeers ? PythonPeer.Find(settings) : null;
        WarmUp(settings);
        foreach (string protocol in (string[])["clean", "contaminated"])
        {
            foreach (Group group in Groups.Where(group => group.Sets.Intersect(sets).Any()))
                Print(group, [.. group.Sets.Intersect(sets)], protocol, python, settings);
        }
    }

    /// <summary>The seconds to fit and score the first group without labels, for the detector and for the isolation forest.</summary>
    public static (double Detector, double Forest) TotalSeconds(Settings settings, PythonPeer python)
    {
        Problem[] problems = [.. Groups[0].Sets.Select(set => Groups[0].Read(set, "contaminated", settings))];
        WarmUp(settings);
        return (problems.Sum(problem => Measure(problem, Detector, settings.Seed).Seconds),
            problems.Sum(problem => Result.Parse(python.Run("anomalies.py", problem.Path, problem.Protocol, $"{settings.Seed}", "forest").Trim()).Seconds));
    }

    /// <summary>Keeps first-call compilation out of the first set's times.</summary>
    private static void WarmUp(Settings settings) => Measure(Groups[0].Read(Groups[0].Sets[0], "clean", settings), Detector, settings.Seed);

    private static void Print(Group group, string[] sets, string protocol, PythonPeer? python, Settings settings)
    {
        Problem[] problems = Array.ConvertAll(sets, set => group.Read(set, protocol, settings));
        var (peers, notes) = settings.RunPeers ? MeasurePeers(problems, python, settings.Seed) : ([], []);
        Result[] ours = Array.ConvertAll(problems, problem => Measure(problem, Detector, settings.Seed));
        var report = new Report($"Anomalies, {group.Folder}, {protocol}: ROC-AUC and average precision, %, and seconds to fit and score",
            ["set", "TreeFlow", "AP", "s", "flagged, %", .. peers.SelectMany(peer => new[] { peer.Name, "AP", "s" })]);

        void Row(string name, Func<string, bool> includes)
        {
            Result Over(Result[] results) => Result.Overall([.. results.Where((_, i) => includes(sets[i]))]);
            if (sets.Any(includes))
                report.Row([name, .. Over(ours).Cells, $"{100 * Over(ours).Flagged:F2}", .. peers.SelectMany(peer => Over(peer.Results).Cells)]);
        }

        foreach (string set in sets)
            Row(set, other => other == set);
        Row("tuned on", TunedOn.Contains);
        Row("the rest", set => !TunedOn.Contains(set));
        Row("mean, total", _ => true);

        double floor = protocol == "clean" ? group.CleanFloor : group.ContaminatedFloor;
        Result overall = Result.Overall(ours);
        bool isWhole = sets.Length == group.Sets.Length;
        Console.WriteLine($"\nFloor {floor:F1}: {(isWhole ? Report.Verdict(100 * overall.Auc >= floor) : "not judged, as it is for the mean of all the sets")}.");
        Console.WriteLine("Flagged is the share of the ordinary test rows, at a rate of 0.01.");
        if (python is not null && isWhole && group == Groups[0])
        {
            double ratio = overall.Seconds / Result.Overall(peers[1].Results).Seconds;
            Console.WriteLine($"{ratio:F1} times the isolation forest's time, floor {MostTimesForest}: {Report.Verdict(ratio <= MostTimesForest)}.");
        }

        notes.ForEach(Console.WriteLine);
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
        var ((model, scores), seconds) = Report.Time(() =>
        {
            ITransformer fitted = estimator.Fit(train);
            return (fitted, fitted.Transform(test).GetColumn<float>("Score").ToArray());
        });
        double flagged = model is TreeFlowAnomalyTransformer detector
            ? scores.Where((_, i) => !problem.IsAnomaly[i]).Average(score => detector.Model.PValue(score) <= detector.FalseAlarmRate ? 1 : 0)
            : double.NaN;
        return new Result(Auc(scores, problem.IsAnomaly), AveragePrecision(scores, problem.IsAnomaly), seconds, flagged);
    }

    /// <summary>The mean precision at each anomaly. Rows that tie are found together, as in scikit-learn.</summary>
    private static double AveragePrecision(float[] scores, bool[] isAnomaly)
    {
        double sum = 0;
        int found = 0;
        int listed = 0;
        foreach (IGrouping<float, bool> tie in scores.Zip(isAnomaly).GroupBy(row => row.First, row => row.Second).OrderByDescending(tie => tie.Key))
        {
            int anomalies = tie.Count(flag => flag);
            found += anomalies;
            listed += tie.Count();
            sum += (double)anomalies * found / listed;
        }

        return sum / found;
    }

    /// <summary>The Mann-Whitney statistic. ML.NET's evaluator would drop a row that scores NaN; here it ranks lowest.</summary>
    private static double Auc(float[] scores, bool[] isAnomaly)
    {
        var ranks = scores.Select(score => float.IsNaN(score) ? double.NegativeInfinity : score).Ranks();
        double anomalies = isAnomaly.Count(flag => flag);
        return (ranks.Where((_, i) => isAnomaly[i]).Sum() - anomalies * (anomalies + 1) / 2) / (anomalies * (scores.Length - anomalies));
    }

    private static NormalizingEstimator ZScores(MLContext ml) => ml.Transforms.NormalizeMeanVariance("Features", fixZero: false);

    private static RandomizedPcaTrainer Pca(MLContext ml, int rank) => ml.AnomalyDetection.Trainers.RandomizedPca(rank: Math.Min(rank, MostPcaRank));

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

    private sealed record Group(string Folder, double CleanFloor, double ContaminatedFloor, string[] Sets)
    {
        public Problem Read(string set, string protocol, Settings settings) => Problem.Read(settings.DataFile(Folder, set + ".csv"), protocol);
    }

    private readonly record struct Result(double Auc, double Precision, double Seconds, double Flagged = double.NaN)
    {
        public string[] Cells => [$"{100 * Auc:F2}", $"{100 * Precision:F1}", $"{Seconds:F2}"];

        public static Result Overall(Result[] results) =>
            new(results.Average(result => result.Auc), results.Average(result => result.Precision), results.Sum(result => result.Seconds), results.Average(result => result.Flagged));

        public static Result Parse(string line) => DataFiles.ParseNumbers(line, ' ') is [var auc, var precision, var seconds]
            ? new(auc, precision, seconds)
            : throw new FormatException($"A peer printed '{line}', not a ROC-AUC, a precision and a time.");
    }
}
