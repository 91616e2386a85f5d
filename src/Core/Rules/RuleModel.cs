namespace MLNet.TreeFlow;

/// <summary>A table's rules with its columns' encoding: all that a stage needs to check rows.</summary>
internal sealed record RuleModel(TableEncoding Encoding, RuleSet Rules)
{
    public static RuleModel Fit(Table table, RuleOptions options, TrainingContext context)
    {
        ColumnSource[] sources = ColumnSource.Of(table, options, context);
        TableEncoding encoding = EncodedTable.Of(table, sources, modelsGaps: false, context).Encoding;
        var columns = new RuleTable(table, sources, encoding.Coders, EncodedTable.RowOrder(table, context));
        return new(encoding, RuleFinder.Find(columns, options.IgnoredRules, context));
    }

    /// <summary>What is wrong with a row, in words; empty if nothing is. A sound row allocates nothing.</summary>
    /// <param name="row">The row's slots.</param>
    /// <param name="newText">Gives the text of a slot whose category has no code, or null if it is not known.</param>
    public string Check(ReadOnlySpan<double> row, Func<int, string?> newText)
    {
        using var scratch = new Scratch<double>(Rules.Columns.Length);
        Span<double> values = scratch.Span;
        Rules.ReadValues(Encoding.Coders, row, values);
        string faults = "";
        void Add(string fault) => faults += faults.Length == 0 ? fault : "; " + fault;
        foreach (TableRule rule in Rules.Rules)
        {
            if (rule.IsKeptBy(values) == false)
                Add(rule.Name);
        }
        for (int j = 0; j < values.Length; j++)
        {
            ColumnCoder coder = Encoding.Coders[j];
            RuleColumn column = Rules.Columns[j];
            if (double.IsNaN(values[j]) && !coder.HadMissing)
                Add($"{column.Name} is missing, as it never was in training");
            else if (column.IsCategory && !double.IsNaN(values[j]) && !coder.HasLevel(values[j]))
                Add($"{column.Name} is {(newText(column.Description.FirstSlot) is { } text ? $"'{text}'" : column.Text(values[j]))}, which training never had");
        }
        return faults;
    }

    public void Write(ModelWriter writer)
    {
        Encoding.Write(writer);
        Rules.Write(writer);
    }

    public static RuleModel Read(ModelReader reader)
    {
        var encoding = TableEncoding.Read(reader);
        return new(encoding, RuleSet.Read(reader, encoding.Columns));
    }
}
