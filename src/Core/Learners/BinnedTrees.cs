using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>A bias plus the histogram booster's trees, with the bins of the features that they cut.</summary>
internal sealed class BinnedTrees(int[] inputs, FeatureBins[] bins, BinEnsemble trees, float bias) : Predictor
{
    protected override Kind Tag => Kind.BinnedTrees;

    /// <summary>Keeps only the features that some tree cuts.</summary>
    public static BinnedTrees Of(int[] inputs, IReadOnlyList<BinnedFeature> features, BinNode[][] trees, float bias)
    {
        int[] used = [.. trees.SelectMany(tree => tree).Where(node => !node.IsLeaf).Select(node => node.Feature).Distinct().Order()];
        BinNode Renumber(BinNode node) => node.IsLeaf ? node : node with { Feature = Array.BinarySearch(used, node.Feature) };
        var ensemble = new BinEnsemble(Array.ConvertAll(trees, tree => Array.ConvertAll(tree, Renumber)));
        return new(Arrays.Gather(inputs, used), Array.ConvertAll(used, feature => features[feature].Bins), ensemble, bias);
    }

    public static BinnedTrees ReadFields(ModelReader reader, int width)
    {
        int[] inputs = reader.ReadInt32s(0, width - 1);
        FeatureBins[] bins = Array.ConvertAll(inputs, _ => FeatureBins.Read(reader));
        return new(inputs, bins, BinEnsemble.Read(reader, inputs.Length), reader.ReadSingle(-LargestCoefficient, LargestCoefficient));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Predict(ReadOnlySpan<float> features)
    {
        using var scratch = new Scratch<byte>(inputs.Length);
        Span<byte> row = scratch.Span;
        for (int j = 0; j < row.Length; j++)
            row[j] = bins[j].Bin(features[inputs[j]]);
        return bias + trees.Predict(row);
    }

    protected override void WriteFields(ModelWriter writer)
    {
        writer.Write(inputs);
        foreach (FeatureBins each in bins)
            each.Write(writer);
        trees.Write(writer);
        writer.Write(bias);
    }
}
