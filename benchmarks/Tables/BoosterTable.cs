using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.LightGbm;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The histogram booster beside ML.NET's LightGbm, with as many trees and leaves, on Friedman's first function.</summary>
internal sealed class BoosterTable : BenchmarkTable
{
    private const int Features = 20;
    private const int Trees = 100;
    private const int Leaves = 31;
    private const int LeastLeafRows = 20;
    private const int Repeats = 3;
    private const double Floor = 1.5;

    public override string Name => "booster";

    public override IReadOnlyList<string> Sets { get; } = ["friedman"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var random = new Random(settings.Seed);
        double[][] train = Draw(settings.Rows ?? 100_000, random);
        double[][] test = Draw(20_000, random);
        var report = new Report($"Boosting {Trees} trees on {train.Length:N0} × {Features}, binning included; best of {Repeats}",
            "threads", "ours, s", "RMSE", "LightGbm, s", "RMSE", "ratio", "result");
        foreach (int threads in (int[])[1, Environment.ProcessorCount])
        {
            var ours = Enumerable.Range(0, Repeats).Select(_ => Ours(train, test, threads)).Min();
            var theirs = Enumerable.Range(0, Repeats).Select(_ => LightGbm(train, test, threads)).Min();
            double ratio = ours.Seconds / theirs.Seconds;
            report.Row($"{threads}", $"{ours.Seconds:F2}", $"{ours.Error:F3}", $"{theirs.Seconds:F2}", $"{theirs.Error:F3}", $"{ratio:F2}",
                Report.Verdict(ratio <= Floor && ours.Error <= 1.01 * theirs.Error));
        }
    }

    private static double[][] Draw(int count, Random random) => [.. Enumerable.Range(0, count).Select(_ =>
    {
        double[] x = [.. Enumerable.Range(0, Features).Select(_ => random.NextDouble())];
        double mean = (10 * double.SinPi(x[0] * x[1])) + (20 * Math.Pow(x[2] - 0.5, 2)) + (10 * x[3]) + (5 * x[4]);
        return (double[])[.. x, MathNet.Numerics.Distributions.Normal.Sample(random, mean, 1)];
    })];

    private static (double Seconds, double Error) Ours(double[][] train, double[][] test, int threads)
    {
        var context = new TrainingContext(1, new TreeFlowOptions { NumberOfThreads = threads });
        var settings = new BoosterSettings { MostTrees = Trees, MostLeaves = Leaves, LeastLeafWeight = LeastLeafRows };
        float mean = (float)train.Average(row => row[^1]);
        var ((features, trees), seconds) = Report.Time(() =>
        {
            BinnedFeature[] binned = context.Map(Features, j =>
            {
                double[] values = Array.ConvertAll(train, row => row[j]);
                return FeatureBins.OfNumbers(values, FeatureBins.MostBins).Apply(values);
            });
            int[] all = [.. Enumerable.Range(0, train.Length)];
            using var rows = new BoostedRows(binned, all, Array.ConvertAll(train, row => (float)row[^1] - mean), null, new float[train.Length]);
            using var booster = new HistogramBooster(rows, settings, new(1), context);
            return (binned, booster.Fit());
        });
        return (seconds, Rmse(test, test.Select(row => mean + trees.Predict([.. features.Select((feature, j) => feature.Bins.Bin(row[j]))]))));
    }

    private static (double Seconds, double Error) LightGbm(double[][] train, double[][] test, int threads)
    {
        var ml = new MLContext(1);
        var trainer = ml.Regression.Trainers.LightGbm(new LightGbmRegressionTrainer.Options
        {
            NumberOfIterations = Trees,
            NumberOfLeaves = Leaves,
            MinimumExampleCountPerLeaf = LeastLeafRows,
            LearningRate = 0.1,
            NumberOfThreads = threads,
        });
        IDataView rows = ml.LoadLabelled(train);
        var (model, seconds) = Report.Time(() => trainer.Fit(rows));
        return (seconds, Rmse(test, model.Transform(ml.LoadLabelled(test)).GetColumn<float>("Score")));
    }

    private static double Rmse(double[][] rows, IEnumerable<float> predictions) => Math.Sqrt(rows.Zip(predictions, (row, score) => Math.Pow(row[^1] - score, 2)).Average());
}
