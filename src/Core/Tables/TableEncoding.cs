namespace MLNet.TreeFlow;

/// <summary>Turns rows of slots into encoded columns, and back.</summary>
internal sealed class TableEncoding(ColumnCoder[] coders, DrawBounds[] bounds)
{
    // A gap becomes a time only once the time that it starts from is known.
    private readonly int[] _decodingOrder = DecodingOrder(coders);

    public ColumnCoder[] Coders => coders;

    public DrawBounds[] Bounds => bounds;

    public IReadOnlyList<ColumnDescription> Columns { get; } = Array.AsReadOnly([.. coders.Select(coder => coder.Description)]);

    public int SlotCount { get; private init; } = coders.Sum(coder => coder.Description.SlotCount);
    /// <summary>The slots that are columns by themselves, and had a value in every training row.</summary>
    public IEnumerable<int> NeverMissing =>
        coders.Where(coder => coder is { HadMissing: false, Description.SlotCount: 1 }).Select(coder => coder.Description.FirstSlot);

    /// <summary>The encoding of some of the columns, within the same rows.</summary>
    public TableEncoding Take(int[] columns) => new(Arrays.Gather(coders, columns), Arrays.Gather(bounds, columns)) { SlotCount = SlotCount };

    /// <summary>Fills a block from rows laid end to end, and sets each row's sum of <see cref="ColumnCoder.Encode"/>.</summary>
    public void Encode(ReadOnlySpan<double> rows, RowBlock block, Span<double> logFactors, bool inStandardUnits = false)
    {
        Span<double> values = block.Values;
        Span<int> cells = block.Cells;
        for (int i = 0; i < block.Rows; i++)
        {
            ReadOnlySpan<double> row = rows.Slice(i * SlotCount, SlotCount);
            double sum = 0;
            for (int j = 0, at = i; j < coders.Length; j++, at += block.Rows)
            {
                double value = coders[j].ValueIn(row);
                sum += inStandardUnits
                    ? coders[j].EncodeInStandardUnits(value, out cells[at], out values[at])
                    : coders[j].Encode(value, out cells[at], out values[at]);
            }

            logFactors[i] = sum;
        }
    }

    /// <summary>Writes one of a block's rows as slots, rounding whole numbers.</summary>
    public void Decode(RowBlock block, int index, Span<double> row)
    {
        foreach (int j in _decodingOrder)
        {
            ColumnCoder coder = coders[j];
            int at = (j * block.Rows) + index;
            double value = coder.Decode(block.Cells[at], block.Values[at]);
            bool isWhole = block.Cells[at] == coder.BodyCell && coder.Description.Kind == ColumnKind.Integer;
            coder.SetValue(row, isWhole ? coder.Ruler.Round(value) : value);
        }
    }

    /// <summary>Like <see cref="Decode"/>, keeping values on their steps and within their bounds. False if the row had better be drawn again.</summary>
    public bool DecodeDraw(RowBlock block, int index, Span<double> row, Rng rng)
    {
        bool accepted = true;
        foreach (int j in _decodingOrder)
        {
            ColumnCoder coder = coders[j];
            int at = (j * block.Rows) + index;
            double value = coder.Decode(block.Cells[at], block.Values[at]);
            if (coder.Meaning.Pool is { } pool && value == pool.StandIn)
                value = pool.Choose(rng.NextDouble());
            bool isRejected = bounds[j].Rejects(value);
            coder.SetValue(row, block.Cells[at] == coder.BodyCell || isRejected ? bounds[j].Confine(value) : value + 0.0);
            bool isShut = coder.Meaning.Gap?.Own.PaceAt(row[coder.Description.FirstSlot]) == 0;
            accepted &= !isRejected && !isShut;
        }

        return accepted;
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(coders, coder => coder.Write(writer));
        writer.WriteList(bounds, limits => limits.Write(writer));
    }

    public static TableEncoding Read(ModelReader reader)
    {
        ColumnCoder[] coders = reader.ReadList(() => ColumnCoder.Read(reader));
        int count = reader.ReadInt32(1, TableLimits.MostColumns);
        ModelReader.Require(count == coders.Length, "its number of columns is out of range");
        DrawBounds[] bounds = Array.ConvertAll(coders, coder => DrawBounds.Read(reader, coder.Ruler));
        int slot = 0;
        foreach (ColumnCoder coder in coders)
        {
            ModelReader.Require(coder.Description.FirstSlot == slot, "its columns overlap or leave a gap");
            slot += coder.Description.SlotCount;
        }

        return new(coders, bounds);
    }

    private static int[] DecodingOrder(ColumnCoder[] coders)
    {
        Dictionary<int, ColumnCoder> bySlot = coders.ToDictionary(coder => coder.Description.FirstSlot);
        int Depth(ColumnCoder coder)
        {
            int depth = 0;
            for (; coder.Meaning.Gap is { } gap; depth++)
            {
                ModelReader.Require(bySlot.ContainsKey(gap.AnchorSlot) && depth < coders.Length, "a time is measured from itself or from no column");
                coder = bySlot[gap.AnchorSlot];
            }

            return depth;
        }

        return [.. Enumerable.Range(0, coders.Length).OrderBy(j => Depth(coders[j]))];
    }
}
