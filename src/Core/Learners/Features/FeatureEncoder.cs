namespace MLNet.TreeFlow;

/// <summary>Turns a row's slots, of any scale and with gaps and categories, into finite features of about unit size.</summary>
internal sealed class FeatureEncoder
{
    private readonly RowExpansion _expansion;
    private readonly FeatureSource[] _sources;
    private readonly int[] _firsts;

    public FeatureEncoder(RowExpansion expansion, FeatureSource[] sources)
    {
        _expansion = expansion;
        _sources = sources;
        _firsts = new int[sources.Length + 1];
        for (int k = 0; k < sources.Length; k++)
            _firsts[k + 1] = _firsts[k] + sources[k].Width;
    }

    public int SlotCount => _expansion.InputCount;

    /// <summary>The number of features, which is 0 when every slot is constant.</summary>
    public int Width => _firsts[^1];

    public IReadOnlyList<FeatureSource> Sources => _sources;

    /// <summary>For a model of format version 1, the slots that are used and whose missing values have no feature of their own.</summary>
    public IEnumerable<int> NeverMissing =>
        _sources.Select(source => source.Slot).Except(_sources.OfType<NumberSource>().Where(source => source.HasMissingFlag).Select(source => source.Slot));

    public static FeatureEncoder Read(ModelReader reader)
    {
        var expansion = RowExpansion.Read(reader);
        return new(expansion, reader.ReadList(() => FeatureSource.Read(reader, expansion)));
    }

    /// <summary>Where a source's features start.</summary>
    public int FirstOf(int source) => _firsts[source];

    public double ValueOf(int source, ReadOnlySpan<double> slots) => _sources[source].ValueIn(_expansion, slots);

    /// <summary>Writes the features, and returns whether training knew every value.</summary>
    public bool Encode(ReadOnlySpan<double> slots, Span<float> destination)
    {
        bool isKnown = true;
        for (int k = 0; k < _sources.Length; k++)
        {
            FeatureSource source = _sources[k];
            double value = source.ValueIn(_expansion, slots);
            isKnown &= source.Knows(value);
            source.EncodePosition(source.PositionOf(value), destination[_firsts[k]..]);
            if (source is NumberSource { HasOverrun: true } time && _expansion.DerivedAt(time.Slot) is { } place)
                destination[_firsts[k] + 1] = time.EncodeOverrun(place.Format.ToClock(slots[place.Slot]) - value);
        }

        return isKnown;
    }

    public void Write(ModelWriter writer)
    {
        _expansion.Write(writer);
        writer.WriteList(_sources, source => source.Write(writer));
    }
}
