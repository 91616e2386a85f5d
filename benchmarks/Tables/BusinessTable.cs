using System.Diagnostics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The regression trainer on tables of text and numbers, beside FastTree, LightGbm and quantile boosting.</summary>
internal sealed class BusinessTable : BenchmarkTable
{
    private const double PinballFloor = 0.94;
    private const double RmseFloor = 0.96;
    private const double TimeFloor = 8;

    /// <summary>FastTree's fit is short, so its time is the median of this many.</summary>
    private const int FastTreeRepeats = 3;

    private static readonly double[] Levels = [0.05, 0.25, 0.5, 0.75, 0.95];

    public override string Name => "business";

    public override IReadOnlyList<string> Sets { get; } = ["ames", "bike", "carclaims", "diamonds", "flights", "ratings", "visits", "wages"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        PythonPeer? python = settings.RunPeers ? PythonPeer.Find(settings) : null;
        string[] paths = [.. sets.Select(name => settings.DataFile("business", name + ".csv"))];

        // Keeps first-call compilation out of the first set's times.
        MixedTable first = MixedTable.Read(paths[0]);
        Flow(first, settings.Seed);
        Trees(first, settings.Seed, ml => ml.Regression.Trainers.FastTree());

        var report = new Report("Regression on business tables. QB is quantile boosting, and seconds are of processor time",
            "set", "pinball", "QB's", "90% holds", "QB's", "RMSE", "LightGbm's", "FastTree's", "fit, s", "FastTree's", "ratio");
        List<double> pinballs = [];
        List<double> errors = [];
        List<double> times = [];
        foreach (var (name, path) in sets.Zip(paths))
        {
            MixedTable table = MixedTable.Read(path);
            double[] labels = [.. table.HeldOut.Rows.Select(row => DataFiles.ParseNumbers(row[^1], ',')[0])];
            Fit flow = Flow(table, settings.Seed);
            Fit lightGbm = Trees(table, settings.Seed, ml => ml.Regression.Trainers.LightGbm());
            Fit fastTree = Enumerable.Range(0, FastTreeRepeats)
                .Select(_ => Trees(table, settings.Seed, ml => ml.Regression.Trainers.FastTree()))
                .OrderBy(fit => fit.Seconds)
                .ElementAt(FastTreeRepeats / 2);
            Fit? peer = python is null ? null : QuantileBoosting(path, python, settings.Seed);
            pinballs.Add(flow.Pinball(labels) / peer?.Pinball(labels) ?? double.NaN);
            errors.Add(flow.Rmse(labels) / lightGbm.Rmse(labels));
            times.Add(flow.Seconds / fastTree.Seconds);
            report.Row(name, $"{flow.Pinball(labels):G4}", $"{peer?.Pinball(labels):G4}", $"{flow.Coverage(labels):P1}", $"{peer?.Coverage(labels):P1}",
                $"{flow.Rmse(labels):G5}", $"{lightGbm.Rmse(labels):G5}", $"{fastTree.Rmse(labels):G5}", $"{flow.Seconds:F2}", $"{fastTree.Seconds:F2}", $"{times[^1]:F1}");
        }

        Console.WriteLine("\nGeometric means of the ratios:");
        Summarize("pinball loss to quantile boosting's", pinballs, PinballFloor);
        Summarize("RMSE to LightGbm's", errors, RmseFloor);
        Summarize("processor time to FastTree's", times, TimeFloor);
    }

    private void Summarize(string what, List<double> ratios, double floor)
    {
        double mean = ratios.GeometricMean();
        bool isJudged = ratios.Count == Sets.Count && !double.IsNaN(mean);
        Console.WriteLine($"- {what}: {mean:F3}. Floor {floor}: {(isJudged ? Report.Verdict(mean <= floor) : "not judged")}.");
    }

    private static Fit Flow(MixedTable table, int seed)
    {
        var ml = new MLContext(seed);
        IDataView training = table.Training.Load(ml, DataKind.Single);
        var trainer = ml.Regression.Trainers.TreeFlow(table.Names[^1], table.Names[..^1], quantiles: Levels);
        var (model, seconds) = ProcessorTime(() => trainer.Fit(training));
        IDataView scored = model.Transform(table.HeldOut.Load(ml, DataKind.Single));
        double[][] quantiles = [.. scored.GetColumn<float[]>("Quantiles").Select(row => Array.ConvertAll(row, value => (double)value))];
        return new(Scores(scored), quantiles, seconds);
    }

    /// <summary>A built-in trainer on one-hot text. The encoding is not timed.</summary>
    private static Fit Trees(MixedTable table, int seed, Func<MLContext, IEstimator<ITransformer>> create)
    {
        var ml = new MLContext(seed);
        IDataView training = table.Training.Load(ml, DataKind.Single);
        InputOutputColumnPair[] texts = [.. table.Names.Where((_, j) => table.Kinds[j] == DataKind.String).Select(name => new InputOutputColumnPair(name))];
        var encoder = ml.Transforms.Categorical.OneHotEncoding(texts)
            .Append(ml.Transforms.Concatenate("Features", table.Names[..^1]))
            .Append(ml.Transforms.CopyColumns("Label", table.Names[^1]))
            .Fit(training);
        IDataView encoded = ml.Data.Cache(encoder.Transform(training), "Features", "Label");
        _ = encoded.GetColumn<float>("Label").Count();
        var (model, seconds) = ProcessorTime(() => create(ml).Fit(encoded));
        return new(Scores(model.Transform(encoder.Transform(table.HeldOut.Load(ml, DataKind.Single)))), [], seconds);
    }

    private static Fit QuantileBoosting(string path, PythonPeer python, int seed)
    {
        double[] numbers = DataFiles.ParseNumbers(python.Run("business.py", path, string.Join(',', Levels), $"{seed}").Trim(), ' ');
        return new([], [.. numbers[1..].Chunk(Levels.Length)], numbers[0]);
    }

    private static double[] Scores(IDataView scored) => [.. scored.GetColumn<float>("Score").Select(score => (double)score)];

    private static (T Result, double Seconds) ProcessorTime<T>(Func<T> work)
    {
        GC.Collect();
        TimeSpan before = Process.GetCurrentProcess().TotalProcessorTime;
        T result = work();
        return (result, (Process.GetCurrentProcess().TotalProcessorTime - before).TotalSeconds);
    }

    /// <summary>One model's predictions for the test rows.</summary>
    private sealed record Fit(double[] Means, double[][] Quantiles, double Seconds)
    {
        public double Rmse(double[] labels) => Math.Sqrt(Distance.MSE(labels, Means));

        public double Coverage(double[] labels) => Quantiles.Zip(labels, (row, label) => row[0] <= (float)label && (float)label <= row[^1] ? 1 : 0).Average();

        public double Pinball(double[] labels) =>
            Quantiles.Zip(labels, (row, label) => row.Zip(Levels, (quantile, level) => (label - quantile) * (label < quantile ? level - 1 : level)).Average()).Average();
    }
}
