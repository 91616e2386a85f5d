namespace MLNet.TreeFlow;

/// <summary>A table as a detector sees it: with each time replaced by what stays the same while the dates move on.</summary>
/// <param name="Expansion">How a row is changed.</param>
/// <param name="Times">The descriptions of the times themselves.</param>
internal sealed record SteadyView(RowExpansion Expansion, ColumnDescription[] Times)
{
    public static (SteadyView View, Table Table) Of(Table table, ColumnOptions options, TrainingContext context)
    {
        Dictionary<int, ColumnSource> times = ColumnSource.Of(table, options, context.Nested(context.Seed))
            .Where(source => source.Time is not null).ToDictionary(source => source.FirstSlot);
        TimeColumn[] columns = CalendarParts.Times(table, isPlain: slot => !times.ContainsKey(slot));
        var expansion = RowExpansion.Of(table.Slots.Length, CalendarParts.Steady(columns));
        return (new(expansion, [.. columns.Select(column => Describe(times[column.Slot], context))]), expansion.Apply(table));
    }

    /// <summary>One description for each of the user's columns, given those of the expanded table.</summary>
    public IReadOnlyList<ColumnDescription> Columns(IReadOnlyList<ColumnDescription> expanded) => Array.AsReadOnly(
    [
        .. expanded.Where(column => column.FirstSlot < Expansion.InputCount)
            .Select(column => Array.Find(Times, time => time.FirstSlot == column.FirstSlot) ?? column),
    ]);

    public void Write(ModelWriter writer)
    {
        Expansion.Write(writer);
        writer.WriteList(Times, time =>
        {
            time.Write(writer);
            writer.Write(time.Step ?? 0);
        });
    }

    public static SteadyView Read(ModelReader reader, int expandedSlots)
    {
        if (reader.Version == 1)
            return new(RowExpansion.None(expandedSlots), []);
        var expansion = RowExpansion.Read(reader);
        ModelReader.Require(expansion.Count == expandedSlots, "its times do not match its columns");
        return new(expansion, reader.ReadList(() => ColumnDescription.Read(reader).WithStep(reader.ReadDouble(0) is > 0 and var step ? step : null)));
    }

    private static ColumnDescription Describe(ColumnSource source, TrainingContext context)
    {
        using var values = new DistinctValues(source.Table.RowCount, source.CopyTo);
        var ruler = Ruler.Fit(values, source.Time, null);
        var description = new ColumnDescription(source.Name, ColumnInference.Kind(source, values, ruler, context), source.FirstSlot, 1, []) { IsTime = true };
        return description.WithStep(ruler.Step?.Size);
    }
}
