namespace MLNet.TreeFlow;

/// <summary>A category, or a one-hot block, whose features are looked up in a table.</summary>
internal sealed class CategorySource : FeatureSource
{
    private const float LargestFeature = 1e6f;

    private readonly int _slotCount;
    private readonly double[] _codes;
    private readonly float[] _table;
    private readonly Dictionary<double, int> _ranks = [];

    /// <param name="slot">The slot, or the first of a block.</param>
    /// <param name="slotCount">1, or the width of a block.</param>
    /// <param name="codes">The known codes in the order of their ranks. NaN may be one of them.</param>
    /// <param name="table">The features of each in turn, and then those of any other code.</param>
    public CategorySource(int slot, int slotCount, double[] codes, float[] table)
        : base(slot)
    {
        _slotCount = slotCount;
        _codes = codes;
        _table = table;
        foreach (var (rank, code) in codes.Index())
            _ranks[code] = rank;
    }

    public int Count => _codes.Length;

    public override int Width => _table.Length / (Count + 1);

    public static CategorySource ReadFields(ModelReader reader, int slot, RowExpansion expansion)
    {
        int slotCount = reader.ReadInt32(1, Math.Max(1, expansion.InputCount - slot));
        double[] codes = reader.ReadList(reader.ReadAnyDouble);
        float[] table = reader.ReadSingles(-LargestFeature, LargestFeature);
        ModelReader.Require(codes.Length > 1 && table.Length > 0 && table.Length % (codes.Length + 1) == 0, "a category's features do not match its values");
        return new(slot, slotCount, codes, table);
    }

    /// <summary>A block's code is the place of its 1, or its width if it has none, as <see cref="ColumnSource.ReadBlock"/> has it.</summary>
    public override double ValueIn(RowExpansion expansion, ReadOnlySpan<double> row)
    {
        if (_slotCount == 1)
            return base.ValueIn(expansion, row);
        ReadOnlySpan<double> block = row.Slice(Slot, _slotCount);
        int hot = block.IndexOfAnyExcept(0);
        return hot < 0 ? _slotCount : double.IsNaN(block[hot]) ? double.NaN : hot;
    }

    public override bool Knows(double value) => _ranks.ContainsKey(value);

    public override double PositionOf(double value) => _ranks.TryGetValue(value, out int rank) ? rank : double.NaN;

    public override void EncodePosition(double position, Span<float> features)
    {
        int rank = double.IsNaN(position) ? Count : (int)Math.Clamp(Math.Round(position), 0, Count - 1);
        _table.AsSpan(rank * Width, Width).CopyTo(features);
    }

    protected override void WriteFields(ModelWriter writer)
    {
        writer.Write(_slotCount);
        writer.Write(_codes);
        writer.Write(_table);
    }
}
