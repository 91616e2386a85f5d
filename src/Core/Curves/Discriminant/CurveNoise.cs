namespace MLNet.TreeFlow;

/// <summary>
/// How a curve strays from its class's mean (Yu and others 2021, section 2): by a hidden Gaussian chain, z = carry × the last z + a step,
/// and by noise at each point. All three may change along the curve.
/// </summary>
/// <param name="Carries">The share of the chain that reaches each point from the one before: 1 − 1/ℓ for a length scale ℓ. The first is 0.</param>
/// <param name="Steps">The variance of each step.</param>
/// <param name="Noises">The variance of each point's noise.</param>
internal sealed record CurveNoise(double[] Carries, double[] Steps, double[] Noises)
{
    /// <summary>No variance is smaller, for points whose own is about 1.</summary>
    public const double LeastVariance = 1e-7;

    /// <summary>No variance is larger, even after a long run of missing points.</summary>
    private const double Largest = 1e12;

    /// <summary>A fitted carry is at most a little over 1, so a saved one beyond this is damage.</summary>
    private const double LargestSavedCarry = 2;

    public int Length => Carries.Length;

    /// <summary>A chain and a noise that are the same everywhere, and add up to a variance of 1.</summary>
    public static CurveNoise Even(int length, double lengthScale, double noiseShare)
    {
        double carry = 1 - (1 / lengthScale);
        return new(
            [0, .. Enumerable.Repeat(carry, length - 1)],
            [1 - noiseShare, .. Enumerable.Repeat(Math.Max((1 - noiseShare) * (1 - (carry * carry)), LeastVariance), length - 1)],
            [.. Enumerable.Repeat(noiseShare, length)]);
    }

    public static CurveNoise Read(ModelReader reader)
    {
        double[] carries = reader.ReadDoubles(-LargestSavedCarry, LargestSavedCarry);
        var noise = new CurveNoise(carries, reader.ReadDoubles(LeastVariance, Largest), reader.ReadDoubles(LeastVariance, Largest));
        ModelReader.Require(noise.Steps.Length == noise.Length && noise.Noises.Length == noise.Length, "a curve's variances do not match its points");
        return noise;
    }

    /// <summary>The log-density of a curve about a mean, with the chain integrated out and without the terms in 2π. Missing points are skipped.</summary>
    public double LogLikelihood(ReadOnlySpan<float> curve, ReadOnlySpan<float> mean)
    {
        double level = 0;
        double variance = 0;
        double sum = 0;
        for (int j = 0; j < curve.Length; j++)
        {
            level *= Carries[j];
            variance = Math.Min((Carries[j] * Carries[j] * variance) + Steps[j], Largest);
            if (float.IsNaN(curve[j]))
                continue;
            double error = (double)curve[j] - mean[j] - level;
            double total = variance + Noises[j];
            sum += Math.Log(total) + (error * error / total);
            level += variance / total * error;
            variance *= Noises[j] / total;
        }

        return -sum / 2;
    }

    /// <summary>The chain's posterior at each point: its mean, its variance, and its covariance with the point before.</summary>
    public void Smooth(ReadOnlySpan<float> curve, ReadOnlySpan<float> mean, double[] levels, double[] variances, double[] covariances)
    {
        double level = 0;
        double variance = 0;
        for (int j = 0; j < curve.Length; j++)
        {
            level *= Carries[j];
            variance = (Carries[j] * Carries[j] * variance) + Steps[j];
            double gain = float.IsNaN(curve[j]) ? 0 : variance / (variance + Noises[j]);
            level += gain > 0 ? gain * ((double)curve[j] - mean[j] - level) : 0;
            variance = gain > 0 ? gain * Noises[j] : variance;
            levels[j] = level;
            variances[j] = variance;
        }

        for (int j = curve.Length - 1; j > 0; j--)
        {
            double predicted = (Carries[j] * Carries[j] * variances[j - 1]) + Steps[j];
            double back = Carries[j] * variances[j - 1] / predicted;
            covariances[j] = back * variances[j];
            levels[j - 1] += back * (levels[j] - (Carries[j] * levels[j - 1]));
            variances[j - 1] += back * back * (variances[j] - predicted);
        }
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Carries);
        writer.Write(Steps);
        writer.Write(Noises);
    }
}
