namespace MLNet.TreeFlow;

/// <summary>One flow of the detector.</summary>
/// <param name="Columns">The columns in the flow's own order.</param>
/// <param name="Flow">The flow.</param>
/// <param name="Weight">Its share of the score.</param>
internal sealed record Member(int[] Columns, Flow Flow, double Weight)
{
    /// <summary>Sets each row's log-density, apart from what the encoding gave it. <paramref name="residuals"/> ends in the unit cube.</summary>
    public void Forward(RowBlock rows, RowBlock residuals, Span<double> logDensities)
    {
        int count = rows.Rows;
        ReadOnlySpan<double> values = rows.Values;
        ReadOnlySpan<int> cells = rows.Cells;
        Span<double> ownValues = residuals.Values;
        Span<int> ownCells = residuals.Cells;
        for (int k = 0, to = 0; k < Columns.Length; k++)
        {
            for (int from = Columns[k] * count, end = from + count; from < end; from++, to++)
                (ownValues[to], ownCells[to]) = (values[from], cells[from]);
        }

        logDensities.Clear();
        Flow.Forward(residuals, logDensities);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Columns);
        Flow.Write(writer);
        writer.Write(Weight);
    }

    public static Member Read(ModelReader reader, ColumnCoder[] coders)
    {
        int[] columns = reader.ReadInt32s(0, coders.Length - 1);
        ModelReader.Require(columns.Length == coders.Length && columns.Distinct().Count() == columns.Length, "a flow does not cover each column once");
        return new(columns, Flow.Read(reader, EncodedColumn.Gather(coders, columns)), reader.ReadDouble(0, 1));
    }
}
