using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The density flow's speed on one and two threads, and beside boostPM, the package of the paper's authors, which uses one.</summary>
internal static class DensitySpeed
{
    private const int Runs = 3;

    public static void Print(SpeedReport report, Settings settings)
    {
        var sets = new DensityTable().Sets.Select(set => (Name: set, Rows: DensityTable.Rows(set, settings))).ToArray();
        Result[] one = Array.ConvertAll(sets, set => Measure(set.Rows.Train, set.Rows.Test, settings.Seed, threads: 1));
        Result[] two = Array.ConvertAll(sets, set => Measure(set.Rows.Train, set.Rows.Test, settings.Seed, threads: 2));
        for (int i = 0; i < sets.Length; i++)
            report.Faster($"density fit, {sets[i].Name}, one thread / two", two[i].Fit, one[i].Fit, "s", 1.6);
        report.Faster("density fit, geometric mean, one thread / two", MeanFit(two), MeanFit(one), "s", 1.6);

        if (!settings.RunPeers || PythonPeer.Start("Rscript", "-e", "library(boostPM)").ExitCode != 0)
        {
            Console.WriteLine("\nboostPM was not run. Install the R package, and leave out --no-peers, to time it here.");
            return;
        }

        var peers = new Result[sets.Length];
        foreach (var (i, (name, rows)) in sets.Index())
        {
            peers[i] = BoostPM(rows.Train, rows.Test);
            report.Faster($"density fit, {name}, boostPM / one thread", one[i].Fit, peers[i].Fit, "s", 10);
            report.Faster($"scoring a row, {name}, boostPM / one thread", one[i].Score, peers[i].Score, "µs", 20);
            report.Faster($"10,000 draws, {name}, boostPM / one thread", one[i].Draw, peers[i].Draw, "s", 15);
        }

        report.Faster("density fit, geometric mean, boostPM / one thread", MeanFit(one), MeanFit(peers), "s", 30);
        report.Faster("density fit, geometric mean, boostPM / two", MeanFit(two), MeanFit(peers), "s", 30);

        var accuracy = new Report("Mean test log-likelihood of those fits", "set", "TreeFlow", "boostPM", "lead");
        foreach (var (set, ours, peer) in sets.Zip(one, peers))
            accuracy.Row(set.Name, $"{ours.LogLikelihood:F3}", $"{peer.LogLikelihood:F3}", $"{ours.LogLikelihood - peer.LogLikelihood:F3}");
    }

    private static double MeanFit(Result[] results) => results.Select(result => result.Fit).GeometricMean();

    /// <summary>The median of each time, since boostPM's single run is not its best either.</summary>
    private static Result Measure(double[][] train, double[][] test, int seed, int threads)
    {
        var runs = Enumerable.Range(0, Runs).Select(_ => DensityTable.Measure(train, test, seed, threads)).ToArray();
        double fit = runs.Select(run => run.Fit).Median();
        double score = runs.Select(run => run.Score).Median();
        double draw = runs.Select(run => run.Draw).Median();
        return new(fit, 1e6 * score / test.Length, draw, runs[0].LogLikelihood);
    }

    private static Result BoostPM(double[][] train, double[][] test)
    {
        string[] files = [Path.GetTempFileName(), Path.GetTempFileName()];
        foreach (var (file, rows) in files.Zip([train, test]))
            File.WriteAllLines(file, rows.Select(row => string.Join(',', row)));
        var (exitCode, output, errors) = PythonPeer.Start("Rscript", [Path.Combine(AppContext.BaseDirectory, "peers", "boostpm.R"), .. files]);
        Array.ForEach(files, File.Delete);
        return exitCode == 0 && DataFiles.ParseNumbers(output, ' ') is [var fit, var score, var draw, var logLikelihood]
            ? new(fit, 1e6 * score / test.Length, draw, logLikelihood)
            : throw new InvalidOperationException($"boostpm.R failed:\n{errors}");
    }

    /// <summary>Seconds to fit, microseconds to score a row, seconds to draw 10,000 rows, and the mean test log-likelihood.</summary>
    private readonly record struct Result(double Fit, double Score, double Draw, double LogLikelihood);
}
