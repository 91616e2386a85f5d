namespace MLNet.TreeFlow;

/// <summary>The law of each of two classes' curves: a mean, and how a curve strays from it.</summary>
internal sealed record ClassCurves(float[][] Means, CurveNoise[] Noises)
{
    public static ClassCurves Read(ModelReader reader, int length)
    {
        const float Largest = 1e12f;
        var classes = new ClassCurves([reader.ReadSingles(-Largest, Largest), reader.ReadSingles(-Largest, Largest)], [CurveNoise.Read(reader), CurveNoise.Read(reader)]);
        ModelReader.Require(classes.Means.All(mean => mean.Length == length) && classes.Noises.All(noise => noise.Length == length), "a class's curve has the wrong length");
        return classes;
    }

    /// <summary>The log of a curve's density in the second class over that in the first.</summary>
    public double LogRatio(ReadOnlySpan<float> curve) => Noises[1].LogLikelihood(curve, Means[1]) - Noises[0].LogLikelihood(curve, Means[0]);

    public void Write(ModelWriter writer)
    {
        Array.ForEach(Means, writer.Write);
        Array.ForEach(Noises, noise => noise.Write(writer));
    }
}
