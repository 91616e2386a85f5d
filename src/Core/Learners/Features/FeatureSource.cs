namespace MLNet.TreeFlow;

/// <summary>One number or category of a row, and the features that are made from it.</summary>
/// <remarks>Its values are ordered by their position: a number is its own, and categories are ranked by their bearing on the label.</remarks>
internal abstract class FeatureSource(int slot)
{
    /// <summary>The slot of the expanded row, or the first of a one-hot block.</summary>
    public int Slot => slot;

    /// <summary>The number of features.</summary>
    public abstract int Width { get; }

    public static FeatureSource Read(ModelReader reader, RowExpansion expansion)
    {
        int slot = reader.ReadInt32(0, expansion.Count - 1);
        if (reader.Version == 1)
            return new NumberSource(slot, [EncodedFeature.Read(reader)], knowsMissing: true, hasOverrun: false);
        return reader.ReadBoolean() ? CategorySource.ReadFields(reader, slot, expansion) : NumberSource.ReadFields(reader, slot);
    }

    public virtual double ValueIn(RowExpansion expansion, ReadOnlySpan<double> row) => expansion.ValueAt(row, slot);

    /// <summary>Whether training had this value, or its like, often enough to learn from.</summary>
    public abstract bool Knows(double value);

    /// <summary>A value's position, or NaN if it has none.</summary>
    public abstract double PositionOf(double value);

    public abstract void EncodePosition(double position, Span<float> features);

    public void Write(ModelWriter writer)
    {
        writer.Write(slot);
        writer.Write(this is CategorySource);
        WriteFields(writer);
    }

    protected abstract void WriteFields(ModelWriter writer);
}
