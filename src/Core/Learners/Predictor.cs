namespace MLNet.TreeFlow;

/// <summary>A fitted function of encoded features: a regression's value, or a classifier's log-odds. It allocates nothing.</summary>
internal abstract class Predictor
{
    /// <summary>No saved coefficient is larger, which keeps every prediction finite.</summary>
    protected const float LargestCoefficient = 1e9f;

    // The tags are in saved files: never change or reuse one.
    protected enum Kind
    {
        Linear = 1,
        Network = 2,
        Trees = 3,
        BinnedTrees = 4,
    }

    protected abstract Kind Tag { get; }

    public abstract double Predict(ReadOnlySpan<float> features);

    public void Write(ModelWriter writer)
    {
        writer.Write((int)Tag);
        WriteFields(writer);
    }

    public static Predictor Read(ModelReader reader, int width) => reader.ReadEnum<Kind>() switch
    {
        Kind.Linear => LinearPredictor.ReadFields(reader, width),
        Kind.Network => Network.ReadFields(reader, width),
        Kind.BinnedTrees => BinnedTrees.ReadFields(reader, width),
        _ => TreeEnsemble.ReadFields(reader, width),
    };

    protected abstract void WriteFields(ModelWriter writer);
}
