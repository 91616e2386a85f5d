using System.Numerics.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Denoising beside hard thresholding, on the four signals of Donoho and Johnstone (1994).</summary>
internal sealed class DenoisingTable : BenchmarkTable
{
    private const int Length = 1024;
    private const int Repeats = 10;

    /// <summary>Hard thresholding leaves this many of the coarsest coefficients alone, as its authors do.</summary>
    private const int KeptCoefficients = 32;

    private static readonly double[] Places = [0.1, 0.13, 0.15, 0.23, 0.25, 0.4, 0.44, 0.65, 0.76, 0.78, 0.81];
    private static readonly double[] Steps = [4, -5, 3, -4, 5, -4.2, 2.1, 4.3, -3.1, 2.1, -4.2];
    private static readonly double[] Peaks = [4, 5, 3, 4, 5, 4.2, 2.1, 4.3, 3.1, 5.1, 4.2];
    private static readonly double[] Widths = [0.005, 0.005, 0.006, 0.01, 0.01, 0.03, 0.01, 0.01, 0.005, 0.008, 0.005];

    private static readonly OrderedDictionary<string, Func<double, double>> Signals = new()
    {
        ["blocks"] = t => Places.Select((place, k) => t > place ? Steps[k] : 0).Sum(),
        ["bumps"] = t => Places.Select((place, k) => Peaks[k] * Math.Pow(1 + Math.Abs((t - place) / Widths[k]), -4)).Sum(),
        ["heavisine"] = t => (4 * double.SinPi(4 * t)) - Math.Sign(t - 0.3) - Math.Sign(0.72 - t),
        ["doppler"] = t => Math.Sqrt(t * (1 - t)) * double.SinPi(2.1 / (t + 0.05)),
    };

    public override string Name => "denoising";

    public override IReadOnlyList<string> Sets => Signals.Keys;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new Report($"Squared error on one curve of {Length} points, with a signal 5 times as large as noise of variance 1", "signal", "ours", "hard threshold", "ratio");
        List<double> ratios = [];
        foreach (string set in sets)
        {
            double[] signal = [.. Enumerable.Range(1, Length).Select(j => Signals[set]((double)j / Length))];
            TensorPrimitives.Multiply(signal, 5 / signal.StandardDeviation(), signal);
            var errors = Enumerable.Range(0, Math.Min(Repeats, settings.Splits)).Select(repeat =>
            {
                var ml = new MLContext(settings.Seed);
                Rng rng = new Rng(settings.Seed).Fork(repeat);
                double[] noisy = Array.ConvertAll(signal, value => value + rng.NextNormal());
                IDataView rows = ml.LoadFeatures([noisy]);
                float[] ours = ml.Transforms.DenoiseCurves("Clean", "Features").Fit(rows).Transform(rows).GetColumn<float[]>("Clean").Single();
                return (Ours: Distance.MSE(signal, [.. ours]), Hard: Distance.MSE(signal, Threshold(noisy)));
            }).ToArray();
            ratios.Add(errors.Average(error => error.Ours) / errors.Average(error => error.Hard));
            report.Row(set, $"{errors.Average(error => error.Ours):F3}", $"{errors.Average(error => error.Hard):F3}", $"{ratios[^1]:F2}");
        }

        Console.WriteLine($"\nMean ratio {ratios.Average():F2}. Floor 1: {Report.Verdict(ratios.Average() < 1)}.");
    }

    /// <summary>The universal threshold, with the same wavelet and the true noise.</summary>
    private static double[] Threshold(double[] noisy)
    {
        double[] values = [.. noisy];
        Wavelet.Forward(values);
        for (int node = KeptCoefficients; node < values.Length; node++)
            values[node] = Math.Abs(values[node]) > Math.Sqrt(2 * Math.Log(Length)) ? values[node] : 0;
        Wavelet.Inverse(values);
        return values;
    }
}
