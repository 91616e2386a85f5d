namespace MLNet.TreeFlow;

/// <summary>The rules of a table, with its columns as they see them.</summary>
internal sealed class RuleSet(RuleColumn[] columns, TableRule[] rules)
{
    public RuleColumn[] Columns => columns;

    public TableRule[] Rules => rules;

    public IReadOnlyList<TableRule> Public { get; } = rules.AsReadOnly();

    public static RuleSet None(IEnumerable<ColumnDescription> columns) => new([.. columns.Select(column => new RuleColumn(column, null, false))], []);

    /// <summary>Sets each column's value from a row of slots.</summary>
    public void ReadValues(ColumnCoder[] coders, ReadOnlySpan<double> row, Span<double> values)
    {
        for (int column = 0; column < columns.Length; column++)
            values[column] = columns[column].FromSlot(coders[column], coders[column].ValueIn(row));
    }

    public TableRule? FirstBroken(ReadOnlySpan<double> values)
    {
        foreach (TableRule rule in rules)
        {
            if (rule.IsKeptBy(values) == false)
                return rule;
        }
        return null;
    }

    public void Write(ModelWriter writer)
    {
        foreach (RuleColumn column in columns)
            column.Write(writer);
        writer.WriteList(rules, rule => rule.Write(writer));
    }

    public static RuleSet Read(ModelReader reader, IEnumerable<ColumnDescription> descriptions)
    {
        if (reader.Version == 1)
            return None(descriptions);
        RuleColumn[] columns = [.. descriptions.Select(description => RuleColumn.Read(reader, description))];
        return new(columns, reader.ReadList(() => TableRule.Read(reader, columns)));
    }
}
