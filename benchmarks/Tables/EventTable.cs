using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The default time to event on six medical tables, beside R's Cox and Weibull models and its survival forest.</summary>
internal sealed class EventTable : BenchmarkTable
{
    private const double MeanFloor = 0.985;
    private const double WorstFloor = 1.03;

    public override string Name => "events";

    public override IReadOnlyList<string> Sets { get; } = ["veteran", "pbc", "gbsg", "colon", "rotterdam", "flchain"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        bool hasPeers = settings.RunPeers && PythonPeer.Start("Rscript", "-e", "library(survival); library(ranger)").ExitCode == 0;
        if (settings.RunPeers && !hasPeers)
            Console.WriteLine("\nThe peers are NOT run: Rscript cannot load survival and ranger.");

        // Keeps first-call compilation out of the first set's times.
        Ours(MixedTable.Read(settings.DataFile("events", "colon.csv")), [1], settings.Seed);
        var report = new Report("Time to event: integrated Brier score / concordance", "set", "no features", "ours         ", "Cox          ", "Weibull      ", "forest       ", "fit, s", "forest's");
        List<double> ratios = [];
        foreach (string name in sets)
        {
            string path = settings.DataFile("events", name + ".csv");
            MixedTable table = MixedTable.Read(path);
            EventTime[] rows = [.. table.Rows.Select(TimeOf)];
            double[] times = TimeToEventMetrics.TimesFor(rows);
            Fit[] fits = [Ours(table, times, settings.Seed), .. hasPeers ? Peers(path, times) : []];
            TimeToEventMetrics[] metrics = Array.ConvertAll(fits, fit => new TimeToEventMetrics(rows, fit.Curves, 0));
            string Cell(int k) => k < metrics.Length ? $"{metrics[k].IntegratedBrierScore:F4} / {metrics[k].Concordance:F3}" : "";
            report.Row(name, $"{metrics[0].BaselineBrierScore:F4}", Cell(0), Cell(1), Cell(2), Cell(3), $"{fits[0].Seconds:F2}", hasPeers ? $"{fits[^1].Seconds:F2}" : "");
            if (hasPeers)
                ratios.Add(metrics[0].IntegratedBrierScore / metrics[1].IntegratedBrierScore);
        }

        if (ratios.Count == Sets.Count)
            Console.WriteLine($"\nRatio to Cox: mean {ratios.Average():F3}, worst {ratios.Max():F3}. Floors {MeanFloor} and {WorstFloor}: {Report.Verdict(ratios.Average() <= MeanFloor && ratios.Max() <= WorstFloor)}.");
    }

    /// <summary>A row ends in its time, its event and its fold.</summary>
    private static EventTime TimeOf(string[] row)
    {
        double time = DataFiles.ParseNumbers(row[^3], ',')[0];
        return new(time, row[^2] == "1" ? time : double.PositiveInfinity);
    }

    private static Fit Ours(MixedTable table, double[] times, int seed)
    {
        var ml = new MLContext(seed);
        var curves = new float[table.Rows.Length][];
        List<double> seconds = [];
        foreach (var fold in Enumerable.Range(0, table.Rows.Length).GroupBy(row => table.Rows[row][^1]))
        {
            IDataView training = (table with { Rows = Array.FindAll(table.Rows, row => row[^1] != fold.Key) }).Load(ml);
            var (model, taken) = Report.Time(() => ml.Regression.Trainers.TimeToEvent("time", "event", table.Names[..^3], times).Fit(training));
            IDataView scored = model.Transform((table with { Rows = [.. fold.Select(row => table.Rows[row])] }).Load(ml));
            foreach (var (row, curve) in fold.Zip(scored.GetColumn<float[]>("Survival")))
                curves[row] = curve;
            seconds.Add(taken);
        }

        return new(curves, seconds.Average());
    }

    private static Fit[] Peers(string path, double[] times)
    {
        var (exitCode, output, errors) = PythonPeer.Start("Rscript", Path.Combine(AppContext.BaseDirectory, "peers", "events.R"), path, string.Join(',', times));
        if (exitCode != 0)
            throw new InvalidOperationException($"events.R failed:\n{errors}");
        return [.. output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => DataFiles.ParseNumbers(line, ' '))
            .Select(numbers => new Fit([.. numbers.Skip(1).Select(share => (float)share).Chunk(times.Length)], numbers[0]))];
    }

    /// <summary>Every row's held-out curve, and the mean time of a fit.</summary>
    private sealed record Fit(float[][] Curves, double Seconds);
}
