using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Drawn rows of real mixed tables, judged beside those of sequential CART, and the time that they take.</summary>
internal sealed class DrawnTable : BenchmarkTable
{
    private const double LeastDistanceRatio = 0.95;
    private const double MostExtraCopies = 0.1;
    private const double LeastTextLikelihood = -8.65;

    private static readonly Dictionary<string, double> Floors = new()
    {
        ["adult"] = 0.55,
        ["default"] = 0.66,
        ["magic"] = 0.58,
        ["diamonds"] = 0.57,
        ["taxis"] = 0.58,
    };

    public override string Name => "drawn";

    public override IReadOnlyList<string> Sets { get; } = [.. Floors.Keys];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        PythonPeer? python = settings.RunPeers ? PythonPeer.Find(settings) : null;
        var report = new Report("Drawn rows: the ROC-AUC of telling them from held-out rows, and their distance to training rows",
            "set", "log-density", "fit, s", "score, µs", "draw, µs", "AUC", "floor", "distance", "copies, %", "held-out", "CART AUC", "distance", "result");
        foreach (string set in sets)
            PrintSet(report, set, python, settings);

        if (sets.Contains("adult"))
            PrintTextColumns(settings);
    }

    private static void PrintSet(Report report, string set, PythonPeer? python, Settings settings)
    {
        string path = settings.DataFile("tables", $"{set}.csv");
        var table = MixedTable.Read(path);
        var ml = new MLContext(settings.Seed);
        IDataView training = table.Training.Load(ml);
        IDataView heldOut = table.HeldOut.Load(ml);
        int count = table.Training.Rows.Length;

        // Each step is run twice and the second is timed, so that compiling it is not.
        static (T Result, double Seconds) Warm<T>(Func<T> work) => Enumerable.Range(0, 2).Select(_ => Report.Time(work)).ToArray()[^1];
        var (density, fitting) = Warm(() => new MLContext(settings.Seed).Transforms.TreeFlowDensity("LogDensity", table.Names).Fit(training));
        double scoring = Warm(() => MeanLogDensity(density, training)).Seconds;
        double drawing = Warm(() => ReadFirstColumn(density.Sample(count, settings.Seed))).Seconds;
        string[] cells = [set, $"{MeanLogDensity(density, heldOut):F3}", $"{fitting:F2}", $"{1e6 * scoring / count:F1}", $"{1e6 * drawing / count:F1}"];
        if (python is null)
        {
            report.Row(cells);
            return;
        }

        var (ours, cart) = Judge(python, path, density.Sample(count, settings.Seed));
        bool passes = ours["detection"] <= Floors[set] && ours["dcr_ratio"] >= LeastDistanceRatio && ours["copies"] <= ours["heldout_copies"] + MostExtraCopies;
        report.Row([.. cells, $"{ours["detection"]:F3}", $"{Floors[set]:F2}", $"{ours["dcr_ratio"]:F2}", $"{ours["copies"]:F2}", $"{ours["heldout_copies"]:F2}",
            $"{cart["detection"]:F3}", $"{cart["dcr_ratio"]:F2}", Report.Verdict(passes)]);
    }

    private static void PrintTextColumns(Settings settings)
    {
        var table = MixedTable.Read(settings.DataFile("tables", "adult.csv"));
        var ml = new MLContext(settings.Seed);
        string[] texts = [.. table.Names.Where((_, j) => table.Kinds[j] == DataKind.String)];
        double logDensity = MeanLogDensity(ml.Transforms.TreeFlowDensity("LogDensity", texts).Fit(table.Training.Load(ml)), table.HeldOut.Load(ml));
        Console.WriteLine($"\nAdult's {texts.Length} text columns: {logDensity:F3}, floor {LeastTextLikelihood}: {Report.Verdict(logDensity >= LeastTextLikelihood)}");
    }

    private static double MeanLogDensity(TreeFlowDensityTransformer density, IDataView rows) =>
        density.Transform(rows).GetColumn<float>("LogDensity").Average(value => (double)value);

    /// <summary>Reading any column draws the whole row.</summary>
    private static int ReadFirstColumn(IDataView rows)
    {
        DataViewSchema.Column column = rows.Schema.First(column => column.Type == NumberDataViewType.Double);
        return rows.GetColumn<double>(column).Count();
    }

    private static (Dictionary<string, double> Ours, Dictionary<string, double> Cart) Judge(PythonPeer python, string realPath, IDataView drawn)
    {
        string drawnPath = Path.GetTempFileName();
        try
        {
            MixedTable.Write(drawn, drawnPath);
            Dictionary<string, double>[] lines = python.RunFigures("drawn.py", realPath, drawnPath, "--cart");
            return (lines[0], lines[1]);
        }
        finally
        {
            File.Delete(drawnPath);
        }
    }
}
