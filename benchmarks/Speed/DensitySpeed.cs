using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The density flow's speed on one and two threads, and beside boostPM, the package of the paper's authors.</summary>
internal static class DensitySpeed
{
    // Measured earlier on a 2-core AMD EPYC machine, for when boostPM is not installed.
    private static readonly Dictionary<string, Times> Recorded = new()
    {
        ["A"] = new(220, 672, 4.0),
        ["B"] = new(209, 678, 4.04),
        ["C"] = new(150, 654, 4.45),
        ["CASP"] = new(53.5, 153, 0.773),
        ["AReM"] = new(23.7, 111, 0.62),
        ["BANK"] = new(82.2, 299, 1.47),
    };

    public static void Print(SpeedReport report, Settings settings)
    {
        var sets = new DensityTable().Sets.Select(set => (Name: set, Rows: DensityTable.Rows(set, settings))).ToArray();
        Times[] Measure(int threads) => [.. sets.Select(set =>
        {
            var runs = Enumerable.Range(0, 3).Select(_ => DensityTable.Measure(set.Rows.Train, set.Rows.Test, settings.Seed, threads)).ToArray();
            return new Times(runs.Min(run => run.Fit), 1e6 * runs.Min(run => run.Score) / set.Rows.Test.Length, runs.Min(run => run.Draw));
        })];
        Times[] one = Measure(1), ours = Measure(2);
        static double MeanFit(Times[] times) => times.Select(each => each.Fit).GeometricMean();
        for (int i = 0; i < sets.Length; i++)
            report.Faster($"density fit, {sets[i].Name}, one thread / two", ours[i].Fit, one[i].Fit, "s", 1.6);
        report.Faster("density fit, geometric mean, one thread / two", MeanFit(ours), MeanFit(one), "s", 1.6);

        bool installed = settings.RunPeers && PythonPeer.Start("Rscript", "-e", "library(boostPM)").ExitCode == 0;
        var peers = new Times[sets.Length];
        foreach (var (i, (name, rows)) in sets.Index())
        {
            peers[i] = installed ? BoostPM(rows.Train, rows.Test) : Recorded[name];
            report.Faster($"density fit, {name}, boostPM /", ours[i].Fit, peers[i].Fit, "s", 10);
            report.Faster($"scoring a row, {name}, boostPM /", ours[i].Score, peers[i].Score, "µs", 20);
            report.Faster($"10,000 draws, {name}, boostPM /", ours[i].Draw, peers[i].Draw, "s", 15);
        }

        report.Faster("density fit, geometric mean, boostPM /", MeanFit(ours), MeanFit(peers), "s", 30);
        if (!installed)
            Console.WriteLine("\nboostPM was NOT run: its figures are ones recorded earlier on a 2-core AMD EPYC machine. Install the R package to time it here.");
    }

    private static Times BoostPM(double[][] train, double[][] test)
    {
        string[] files = [Path.GetTempFileName(), Path.GetTempFileName()];
        foreach (var (file, rows) in files.Zip([train, test]))
            File.WriteAllLines(file, rows.Select(row => string.Join(',', row)));
        var (exitCode, output, errors) = PythonPeer.Start("Rscript", [Path.Combine(AppContext.BaseDirectory, "peers", "boostpm.R"), .. files]);
        Array.ForEach(files, File.Delete);
        return exitCode == 0 && DataFiles.ParseNumbers(output, ' ') is [var fit, var score, var draw]
            ? new(fit, 1e6 * score / test.Length, draw)
            : throw new InvalidOperationException($"boostpm.R failed:\n{errors}");
    }

    /// <summary>Seconds to fit, microseconds to score a row, and seconds to draw 10,000 rows.</summary>
    private readonly record struct Times(double Fit, double Score, double Draw);
}
