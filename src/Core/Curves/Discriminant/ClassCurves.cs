namespace MLNet.TreeFlow;

/// <summary>The law of each of two classes' curves: a mean, and how a curve strays from it.</summary>
internal sealed record ClassCurves(float[][] Means, CurveNoise[] Noises)
{
    /// <summary>A point so many spreads from both classes is like neither, and would otherwise decide the score alone.</summary>
    private const float WildSpreads = 8;

    /// <summary>A saved mean beyond this is damage.</summary>
    private const float LargestMean = 1e12f;

    public static ClassCurves Read(ModelReader reader, int length)
    {
        float[][] means = [reader.ReadSingles(-LargestMean, LargestMean), reader.ReadSingles(-LargestMean, LargestMean)];
        CurveNoise[] noises = [CurveNoise.Read(reader), CurveNoise.Read(reader)];
        bool fits = means.All(mean => mean.Length == length) && noises.All(noise => noise.Length == length);
        ModelReader.Require(fits, "a class's curve has the wrong length");
        return new(means, noises);
    }

    /// <summary>The log of a curve's density in the second class over that in the first. Wild points are skipped.</summary>
    public double LogRatio(ReadOnlySpan<float> curve)
    {
        using var tame = new Scratch<float>(curve.Length);
        for (int j = 0; j < curve.Length; j++)
        {
            float distance = Math.Min(Math.Abs(curve[j] - Means[0][j]), Math.Abs(curve[j] - Means[1][j]));
            tame.Span[j] = distance > WildSpreads ? float.NaN : curve[j];
        }

        return Noises[1].LogLikelihood(tame.Span, Means[1]) - Noises[0].LogLikelihood(tame.Span, Means[0]);
    }

    public void Write(ModelWriter writer)
    {
        Array.ForEach(Means, writer.Write);
        Array.ForEach(Noises, noise => noise.Write(writer));
    }
}
