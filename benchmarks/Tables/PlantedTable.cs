using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Data-entry errors planted in real tables: how many the detector finds, and how often it names the wrong cell.</summary>
internal sealed class PlantedTable : BenchmarkTable
{
    private const double MeanFloor = 64;
    private const double BorrowedFloor = 25;
    private const double NamedFloor = 80;

    public override string Name => "planted";

    /// <summary>The defaults were chosen on the first three.</summary>
    public override IReadOnlyList<string> Sets { get; } = ["adult", "default", "magic", "diamonds", "taxis"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        // The script plants the errors, so it is needed even without peers.
        if (PythonPeer.Find(settings) is not { } python)
            return;

        var report = new Report("Planted errors found at 1% false alarms, %",
            "set", "found", "borrowed", "cell named", "sound flagged", "fit, s", "score, µs", "explain, scores", "forest", "neighbours");
        List<double[]> rows = [];
        foreach (string set in sets)
        {
            DirectoryInfo folder = Directory.CreateTempSubdirectory();
            try
            {
                python.Run("planted.py", "write", settings.DataFile("tables", $"{set}.csv"), folder.FullName);
                double[] peers = settings.RunPeers ? [.. python.RunFigures("planted.py", "peers", folder.FullName).Select(line => line["mean"])] : [double.NaN, double.NaN];
                rows.Add([.. Measure(folder.FullName, python, settings.Seed), .. peers]);
                report.Row([set, .. rows[^1].Select(figure => $"{figure:F1}")]);
            }
            finally
            {
                folder.Delete(recursive: true);
            }
        }

        double[] means = [.. rows[0].Select((_, figure) => rows.Average(row => row[figure]))];
        report.Row(["mean", .. means.Select(figure => $"{figure:F1}")]);
        if (sets.Count == Sets.Count)
        {
            Console.WriteLine($"\nFloors: found {MeanFloor}, {Report.Verdict(means[0] >= MeanFloor)}; borrowed {BorrowedFloor}, {Report.Verdict(means[1] >= BorrowedFloor)}; "
                + $"the wrong cell among the first two findings {NamedFloor}, {Report.Verdict(rows.All(row => row[2] >= NamedFloor))}.");
        }
    }

    private static double[] Measure(string folder, PythonPeer python, int seed)
    {
        var ml = new MLContext(seed);
        var training = MixedTable.Read(Path.Combine(folder, "train.csv"));
        IDataView trainingRows = training.Load(ml);
        IDataView testRows = (MixedTable.Read(Path.Combine(folder, "test.csv")) with { Kinds = training.Kinds }).Load(ml);
        string[][] truth = MixedTable.Read(Path.Combine(folder, "truth.csv")).Rows;

        var (detector, fitting) = Report.Time(() => ml.AnomalyDetection.Trainers.TreeFlow(training.Names).Fit(trainingRows));
        IDataView scored = detector.Transform(testRows);
        bool[] flags = [.. scored.GetColumn<bool>("PredictedLabel")];
        IReadOnlyList<IReadOnlyList<AnomalyFinding>> findings = detector.Explain(testRows);
        var (scores, scoring) = Report.Time(() => scored.GetColumn<float>("Score").ToArray());
        double explaining = Report.Time(() => scored.GetColumn<float[]>("FeatureContributions").Count()).Seconds;

        string scoresPath = Path.Combine(folder, "scores.csv");
        File.WriteAllLines(scoresPath, scores.Select(score => score.ToString(CultureInfo.InvariantCulture)).Prepend("Score"));
        Dictionary<string, double> found = python.RunFigures("planted.py", "judge", folder, scoresPath)[0];

        IEnumerable<int> Rows(bool areSound) => Enumerable.Range(0, truth.Length).Where(row => truth[row][0] == "none" == areSound);
        bool NamesCell(int row) => findings[row].Take(2).Any(finding => truth[row][1].Split(' ').Contains(finding.Column));
        double named = Rows(areSound: false).Where(row => flags[row]).Average(row => NamesCell(row) ? 100 : 0);
        double falseAlarms = Rows(areSound: true).Average(row => flags[row] ? 100 : 0);
        return [found["mean"], found["borrowed"], named, falseAlarms, fitting, 1e6 * scoring / scores.Length, explaining / scoring];
    }
}
