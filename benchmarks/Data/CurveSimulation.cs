using Microsoft.ML;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Simulations 3 and 4 of Yu and others (2021), section 5.1: curves of 5,000 points whose classes differ in two stretches.</summary>
internal sealed class CurveSimulation
{
    public const int Length = 5000;

    private readonly bool _isCorrelated;
    private readonly double[][] _means;

    public CurveSimulation(int number, Rng rng)
    {
        _isCorrelated = number == 4;
        Differs = [.. Enumerable.Range(1, Length).Select(j => _isCorrelated ? j is (> 1400 and <= 1700) or (> 3400 and <= 3700) : j is (> 1200 and <= 1450) or (> 2200 and <= 2450))];
        double StudentT5() => rng.NextNormal() / Math.Sqrt(2 * Math.Exp(BetaSampler.LogGamma(rng, 2.5)) / 5);
        double[] shared = [.. Enumerable.Range(1, Length).Select(j => _isCorrelated ? Math.Sin(0.005 * j) : StudentT5())];
        double Own(int label, int j) => !_isCorrelated ? 0.25 * StudentT5() : label == 1 ? 0.085 * Math.Pow(j, 0.1) : -0.085 * Math.Pow(j, 0.2);
        _means = [.. Enumerable.Range(0, 2).Select(label => shared.Select((mean, j) => Differs[j] ? Own(label, j + 1) : mean).ToArray())];
    }

    public bool[] Differs { get; }

    public Curve Draw(Rng rng)
    {
        int label = rng.Next(2);
        double common = Math.Sqrt(0.95) * rng.NextNormal();
        double Noise(int j) => _isCorrelated ? common + (Math.Sqrt(0.05) * rng.NextNormal()) : Math.Sqrt(2 + Math.Cos(0.01 * (j + 1))) * rng.NextNormal();
        return new() { Label = label == 1, Features = [.. _means[label].Select((mean, j) => (float)(mean + Noise(j)))] };
    }
}

/// <summary>A curve with its class.</summary>
internal sealed class Curve
{
    public float[] Features { get; set; } = [];

    public bool Label { get; set; }

    public static IDataView Load(MLContext ml, Curve[] curves) => DataViews.Load(ml, curves, (nameof(Features), curves[0].Features.Length));
}
