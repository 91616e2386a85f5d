namespace MLNet.TreeFlow;

/// <summary>One flow of the detector.</summary>
/// <param name="Columns">The columns in the flow's own order.</param>
/// <param name="Rotations">The turns of its first columns, one run after another.</param>
/// <param name="Flow">The flow.</param>
/// <param name="Weight">Its share of the flows' mean.</param>
internal sealed record Member(int[] Columns, Rotation[] Rotations, Flow Flow, double Weight) : IRowMeasure
{
    /// <summary>Sets each row's mean of <see cref="Measure"/> over some flows.</summary>
    public static void Mean(Member[] members, RowBlock rows, Span<double> means)
    {
        using var results = new Scratch<double>(rows.Rows);
        using var scratch = new RowBlock(rows.Values.Length / rows.Rows, rows.Rows);
        means.Clear();
        foreach (Member member in members)
        {
            member.Measure(rows, scratch, results.Span);
            for (int row = 0; row < means.Length; row++)
                means[row] += member.Weight * results.Span[row];
        }
    }

    /// <summary>Sets each row's log-density, up to a constant and apart from what the encoding gave it.</summary>
    public void Measure(RowBlock rows, RowBlock scratch, Span<double> results)
    {
        int count = rows.Rows;
        ReadOnlySpan<double> values = rows.Values;
        ReadOnlySpan<int> cells = rows.Cells;
        Span<double> ownValues = scratch.Values;
        Span<int> ownCells = scratch.Cells;
        for (int k = 0, to = 0; k < Columns.Length; k++)
        {
            for (int from = Columns[k] * count, end = from + count; from < end; from++, to++)
            {
                ownValues[to] = values[from];
                ownCells[to] = cells[from];
            }
        }

        foreach (Rotation rotation in Rotations)
            rotation.Apply(ownValues, count);
        results.Clear();
        Flow.Forward(scratch, results);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Columns);
        writer.WriteList(Rotations, rotation => rotation.Write(writer));
        Flow.Write(writer);
        writer.Write(Weight);
    }

    public static Member Read(ModelReader reader, ColumnCoder[] coders)
    {
        int[] columns = reader.ReadInt32s(0, coders.Length - 1);
        ModelReader.Require(columns.Length == coders.Length && columns.Distinct().Count() == columns.Length, "a flow does not cover each column once");
        int turned = 0;
        Rotation[] rotations = reader.ReadList(() =>
        {
            var rotation = Rotation.Read(reader, turned, columns.Length);
            turned += rotation.Size;
            return rotation;
        });
        return new(columns, rotations, Flow.Read(reader, Arrays.Gather(coders, columns)), reader.ReadDouble(0, 1));
    }
}
