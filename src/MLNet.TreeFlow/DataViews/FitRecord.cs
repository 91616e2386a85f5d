namespace MLNet.TreeFlow;

/// <summary>What every transformer keeps of its fit, besides the model.</summary>
/// <param name="Host">Where its warnings go while it scores.</param>
/// <param name="Warnings">What the fit warned of.</param>
/// <param name="Seen">What the training rows held; null for format version 1, until the model has said what it can.</param>
internal sealed record FitRecord(Host Host, string[] Warnings, SeenValues? Seen)
{
    public static FitRecord Read(ModelReader reader, Host host) =>
        reader.Version == 1 ? new(host, [], null) : new(host, reader.ReadList(reader.ReadString), reader.ReadOptional(() => SeenValues.Read(reader)));

    /// <summary>Fills in what format version 1 did not save, from the slots that a model knows were never missing.</summary>
    public FitRecord OrFrom(InputSet input, IEnumerable<int> neverMissing) =>
        Seen is null ? this with { Seen = SeenValues.Of(input.SlotCount, neverMissing) } : this;

    public void Write(ModelWriter writer)
    {
        writer.WriteList(Warnings, writer.Write);
        writer.WriteOptional(Seen, seen => seen.Write(writer));
    }
}
