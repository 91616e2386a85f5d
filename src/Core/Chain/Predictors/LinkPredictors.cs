namespace MLNet.TreeFlow;

/// <summary>What one column is predicted from: some of the chain's features, then its index and the origin of its axis.</summary>
/// <param name="Features">The places of the features in the chain.</param>
/// <param name="Index">The index of those features.</param>
/// <param name="IndexBins">The index's bins, for the trees.</param>
/// <param name="OriginBins">The origin's bins.</param>
internal sealed record LinkPredictors(int[] Features, BinIndex Index, FeatureBins IndexBins, FeatureBins OriginBins)
{
    /// <summary>A cut's time grows with its predictors, so a column sees at most this many features.</summary>
    public const int MostFeatures = 32;
    public const int MostWidth = MostFeatures + 2;

    public int Width => Features.Length + 2;

    /// <param name="chainBins">The row's bin of each of the chain's features.</param>
    /// <param name="origin">The origin of the column's axis in the row.</param>
    /// <param name="memory">At least <see cref="Width"/> bytes.</param>
    public CutInputs Gather(ReadOnlySpan<byte> chainBins, double origin, Span<byte> memory)
    {
        for (int i = 0; i < Features.Length; i++)
            memory[i] = chainBins[Features[i]];

        float index = Index.Evaluate(memory);
        memory[Features.Length] = IndexBins.Bin(index);
        memory[Features.Length + 1] = OriginBins.Bin(origin);
        return new(memory, index);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Features);
        Index.Write(writer);
        IndexBins.Write(writer);
        OriginBins.Write(writer);
    }

    public static LinkPredictors Read(ModelReader reader, ChainFeature[] chainFeatures)
    {
        int[] features = reader.ReadInt32s(0, chainFeatures.Length - 1);
        ModelReader.Require(features.Length <= MostFeatures, "a column has too many predictors");
        var index = BinIndex.Read(reader, [.. features.Select(feature => chainFeatures[feature].Bins)]);
        return new(features, index, FeatureBins.Read(reader), FeatureBins.Read(reader));
    }
}
