namespace MLNet.TreeFlow;

/// <summary>
/// A first guess at a column's normal score: a sum of one effect for each predictor's bin. All of the column's cuts share it,
/// so that a deep cut with few rows need only learn its slope.
/// </summary>
/// <param name="Predictors">The places of the predictors that have effects.</param>
/// <param name="Effects">For each of them, the effect of each bin.</param>
internal sealed record BinIndex(int[] Predictors, float[][] Effects)
{
    public static BinIndex None { get; } = new([], []);

    public float Evaluate(ReadOnlySpan<byte> bins)
    {
        float sum = 0;
        for (int term = 0; term < Predictors.Length; term++)
            sum += Effects[term][bins[Predictors[term]]];
        return sum;
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Predictors);
        foreach (float[] effects in Effects)
            writer.Write(effects);
    }

    public static BinIndex Read(ModelReader reader, FeatureBins[] predictors)
    {
        const float Largest = 1e6f;
        int[] places = reader.ReadInt32s(0, predictors.Length - 1);
        float[][] effects = Array.ConvertAll(places, _ => reader.ReadSingles(-Largest, Largest));
        ModelReader.Require(places.Zip(effects).All(term => term.Second.Length == predictors[term.First].Count), "an index does not match its bins");
        return new(places, effects);
    }
}
