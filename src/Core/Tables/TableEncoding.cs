namespace MLNet.TreeFlow;

/// <summary>Turns rows of slots into encoded columns, and back.</summary>
internal sealed class TableEncoding(ColumnCoder[] coders, DrawBounds[] bounds)
{
    public ColumnCoder[] Coders => coders;

    public DrawBounds[] Bounds => bounds;

    public IReadOnlyList<ColumnDescription> Columns { get; } = Array.AsReadOnly([.. coders.Select(coder => coder.Description)]);

    public int SlotCount { get; } = coders.Sum(coder => coder.Description.SlotCount);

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
                double value = coders[j].Description.ValueIn(row);
                sum += inStandardUnits ? coders[j].EncodeInStandardUnits(value, out cells[at], out values[at]) : coders[j].Encode(value, out cells[at], out values[at]);
            }

            logFactors[i] = sum;
        }
    }

    /// <summary>Writes one of a block's rows as slots, rounding whole numbers.</summary>
    public void Decode(RowBlock block, int index, Span<double> row)
    {
        for (int j = 0, at = index; j < coders.Length; j++, at += block.Rows)
            coders[j].Description.SetValue(row, bounds[j].Round(coders[j].Decode(block.Cells[at], block.Values[at])));
    }

    /// <summary>Like <see cref="Decode"/>, keeping values within their bounds. False if the row had better be drawn again.</summary>
    public bool DecodeDraw(RowBlock block, int index, Span<double> row)
    {
        bool accepted = true;
        for (int j = 0, at = index; j < coders.Length; j++, at += block.Rows)
        {
            double value = coders[j].Decode(block.Cells[at], block.Values[at]);
            accepted &= !bounds[j].Rejects(value);
            coders[j].Description.SetValue(row, bounds[j].Confine(value));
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
        DrawBounds[] bounds = reader.ReadList(() => DrawBounds.Read(reader));
        ModelReader.Require(coders.Length is > 0 and <= TableLimits.MostColumns && bounds.Length == coders.Length, "its number of columns is out of range");
        int slot = 0;
        foreach (ColumnCoder coder in coders)
        {
            ModelReader.Require(coder.Description.FirstSlot == slot, "its columns overlap or leave a gap");
            slot += coder.Description.SlotCount;
        }

        return new(coders, bounds);
    }
}
