namespace MLNet.TreeFlow;

/// <summary>The measures of a whole row, in the order that they are laid out in. Those of its cells follow them.</summary>
internal enum RowMeasure
{
    /// <summary>How far the log-density under the flows lies below the usual one.</summary>
    Flows,

    /// <summary>The distance to the nearest reference row.</summary>
    Near,

    /// <summary>The mean distance to the nearest reference rows of the core.</summary>
    Far,

    /// <summary>The departure from the subspace of a wide table.</summary>
    OffSubspace,

    /// <summary>The surprise of the oddest cells.</summary>
    Cells,
}

/// <summary>Everything that measures a row, apart from the rules. A measure that does not apply is NaN.</summary>
internal sealed record RowChecks(ColumnCoder[] Coders, OwnShares OwnShares, SeenRows Seen, FlowCheck Flows, Coordinates Coordinates, CellColumn[] Columns)
{
    public const int RowMeasureCount = (int)RowMeasure.Cells + 1;

    /// <summary>Null if the options leave training rows out of the model.</summary>
    public ReferenceRows? References { get; init; }

    /// <summary>One for each half, or none for a narrow table.</summary>
    public Subspace[] Subspaces { get; init; } = [];

    /// <summary>One for each column, or none for a very wide table, whose cells are judged by their own columns alone.</summary>
    public CellCheck[] Cells { get; init; } = [];

    public int MeasureCount => RowMeasureCount + (Cells.Length * CellCheck.MeasureCount);

    public static Span<float> OfCell(Span<float> measures, int column) =>
        measures.Slice(RowMeasureCount + (column * CellCheck.MeasureCount), CellCheck.MeasureCount);

    /// <summary>Measures at most a block of rows. Their values and their measures are both laid end to end.</summary>
    public void Measure(ReadOnlySpan<double> values, Span<float> measures)
    {
        int width = Coders.Length;
        using var block = new RowBlock(width, values.Length / width);
        using var judges = new Scratch<Halves>(block.Rows);
        using var flows = new Scratch<double>(block.Rows);
        using var logFactors = new Scratch<double>(block.Rows);
        using var cells = new CellRow(Columns);
        for (int row = 0; row < block.Rows; row++)
        {
            Span<float> own = measures.Slice(row * MeasureCount, MeasureCount);
            judges.Span[row] = Prepare(values.Slice(row * width, width), block, row, cells, out logFactors.Span[row]);
            MeasureCells(cells, judges.Span[row], own);
            MeasureDistances(block, row, judges.Span[row], own);
        }

        Flows.Measure(block, judges.Span, flows.Span);
        for (int row = 0; row < block.Rows; row++)
            measures[(row * MeasureCount) + (int)RowMeasure.Flows] = Singles.Narrow(flows.Span[row] - logFactors.Span[row]);
    }

    /// <summary>Sets the cells of one row, and gives the halves that judge it.</summary>
    public Halves Prepare(ReadOnlySpan<double> values, CellRow cells)
    {
        using var block = new RowBlock(Coders.Length, 1);
        return Prepare(values, block, 0, cells, out _);
    }

    /// <summary>Sets the cells' measures. Without checks, it sets <see cref="RowMeasure.Cells"/> from the cells' own surprises.</summary>
    public void MeasureCells(CellRow cells, Halves judges, Span<float> measures)
    {
        foreach (CellCheck check in Cells)
            check.Measure(cells, judges, OfCell(measures, check.Index));

        var oddest = default(OddestCells);
        for (int column = 0; column < Columns.Length && Cells.Length == 0; column++)
            oddest.Add(OwnSurprise(cells, column));
        measures[(int)RowMeasure.Cells] = (float)oddest.Surprise;
    }

    public double OwnSurprise(CellRow cells, int column) => Columns[column].OwnSurprise(cells.Values[column], cells.Rarities[column]);

    public void Write(ModelWriter writer)
    {
        OwnShares.Write(writer);
        Seen.Write(writer);
        Flows.Write(writer);
        Coordinates.Write(writer);
        foreach (CellColumn column in Columns)
            column.Write(writer);
        writer.WriteOptional(References, references => references.Write(writer));
        writer.WriteList(Subspaces, subspace => subspace.Write(writer));
        writer.Write(Cells.Length > 0);
        foreach (CellCheck check in Cells)
            check.Write(writer);
    }

    public static RowChecks Read(ModelReader reader, ColumnCoder[] coders)
    {
        var ownShares = OwnShares.Read(reader, coders);
        var seen = SeenRows.Read(reader);
        var flows = FlowCheck.Read(reader, coders);
        var coordinates = Coordinates.Read(reader, coders);
        CellColumn[] columns = Array.ConvertAll(coders, _ => CellColumn.Read(reader));
        var checks = new RowChecks(coders, ownShares, seen, flows, coordinates, columns)
        {
            References = reader.ReadOptional(() => ReferenceRows.Read(reader, coordinates)),
            Subspaces = reader.ReadList(() => Subspace.Read(reader, coordinates.NumberCount)),
            Cells = reader.ReadBoolean() ? [.. columns.Select((_, index) => CellCheck.Read(reader, index, columns))] : [],
        };
        ModelReader.Require(checks.Subspaces.Length is 0 or 2, "it has no subspace for one half of its rows");
        return checks;
    }

    private Halves Prepare(ReadOnlySpan<double> values, RowBlock block, int row, CellRow cells, out double logFactors)
    {
        Halves judges = Seen.JudgesOf(values, out bool wasSeen);
        logFactors = 0;
        for (int column = 0; column < Coders.Length; column++)
        {
            int at = (column * block.Rows) + row;
            double logFactor = Coders[column].EncodeInStandardUnits(values[column], out block.Cells[at], out block.Values[at]);
            logFactor -= wasSeen ? OwnShares.Of(column, block.Cells[at], values[column]) : 0;
            cells.Set(column, values[column], Columns[column].RarityWithinClass(values[column], logFactor));
            logFactors += logFactor;
        }

        return judges;
    }

    private void MeasureDistances(RowBlock block, int row, Halves judges, Span<float> measures)
    {
        using var point = new Scratch<float>(Coordinates.Count);
        Coordinates.Place(block, row, point.Span);
        var (near, far) = References?.Measure(point.Span) ?? (double.NaN, double.NaN);
        measures[(int)RowMeasure.Near] = (float)near;
        measures[(int)RowMeasure.Far] = (float)far;

        double offSubspace = 0;
        for (int half = judges.First; half < judges.End; half++)
            offSubspace += Subspaces.Length == 0 ? double.NaN : Subspaces[half].Departure(point.Span) / judges.Count;
        measures[(int)RowMeasure.OffSubspace] = (float)offSubspace;
    }
}
