namespace MLNet.TreeFlow;

/// <summary>Scores a row by the table's rules, and by the checks on its steady view.</summary>
/// <param name="Expansion">How times are replaced by what stays the same while the dates move on.</param>
/// <param name="Encoding">The encoding of that view.</param>
/// <param name="RuleModel">The rules, on the user's own columns.</param>
/// <param name="Checks">The measures.</param>
/// <param name="Verdict">How they are joined.</param>
/// <param name="RuleCharge">What a row that breaks a rule scores at least: more than any training row that keeps them all.</param>
internal sealed record Detector(
    RowExpansion Expansion, TableEncoding Encoding, RuleModel RuleModel, RowChecks Checks, Verdict Verdict, double RuleCharge) : IDetector
{
    public int SlotCount => Expansion.InputCount;

    public IReadOnlyList<ColumnDescription> Columns => RuleModel.Encoding.Columns;

    public IReadOnlyList<TableRule> Rules => RuleModel.Rules.Public;

    /// <summary>The user's column that each column of the steady view is reported under.</summary>
    public int[] Sources { get; } = SourcesOf(Expansion, Encoding);

    public void Score(ReadOnlySpan<double> rows, Span<double> scores)
    {
        int width = Encoding.Coders.Length;
        using var values = new Scratch<double>(scores.Length * width);
        using var measures = new Scratch<float>(scores.Length * Checks.MeasureCount);
        using var ruleValues = new Scratch<double>(Columns.Count);
        for (int row = 0; row < scores.Length; row++)
            ReadValues(rows.Slice(row * SlotCount, SlotCount), values.Span.Slice(row * width, width));

        Checks.Measure(values.Span, measures.Span);
        for (int row = 0; row < scores.Length; row++)
        {
            double score = Verdict.Score(measures.Span.Slice(row * Checks.MeasureCount, Checks.MeasureCount));
            ReadRuleValues(rows.Slice(row * SlotCount, SlotCount), ruleValues.Span);
            scores[row] = RuleModel.Rules.FirstBroken(ruleValues.Span) is null ? score : (float)(RuleCharge + Math.Max(score, 0));
        }
    }

    /// <summary>Sets the value of each column of the steady view.</summary>
    public void ReadValues(ReadOnlySpan<double> row, Span<double> values)
    {
        using var expanded = new Scratch<double>(Expansion.Count);
        Expansion.Expand(row, expanded.Span);
        for (int column = 0; column < values.Length; column++)
            values[column] = Encoding.Coders[column].Tidy(Encoding.Coders[column].ValueIn(expanded.Span));
    }

    /// <summary>Sets the value of each of the user's columns, as rules see it.</summary>
    public void ReadRuleValues(ReadOnlySpan<double> row, Span<double> values) => RuleModel.Rules.ReadValues(RuleModel.Encoding.Coders, row, values);

    /// <summary>How a column of the steady view is derived from a time; null if it is the user's own.</summary>
    public DerivedSlot? PartOf(int column) => Expansion.DerivedAt(Encoding.Columns[column].FirstSlot);

    /// <summary>For a gap between two times, the user's column that it starts from; otherwise the same as <see cref="Sources"/>.</summary>
    public int OtherSourceOf(int column) => PartOf(column) is { Part: TimePart.Gap } gap ? ColumnAt(Encoding, gap.OtherSlot) : Sources[column];

    public void Blame(ReadOnlySpan<double> row, Span<double> contributions)
    {
        using var blamed = new BlamedRow(this, row);
        blamed.Contributions.CopyTo(contributions);
    }

    public AnomalyFinding[] Describe(ReadOnlySpan<double> row, int[] columns, Func<int, string?> textOf)
    {
        using var blamed = new BlamedRow(this, row);
        return Array.ConvertAll(columns, new FindingWriter(this, blamed, textOf).Describe);
    }

    public void Write(ModelWriter writer)
    {
        Encoding.Write(writer);
        Expansion.Write(writer);
        writer.WriteOptional(RuleModel.Encoding == Encoding ? null : RuleModel.Encoding, encoding => encoding.Write(writer));
        RuleModel.Rules.Write(writer);
        Checks.Write(writer);
        Verdict.Write(writer);
        writer.Write(RuleCharge);
    }

    public static Detector Read(ModelReader reader)
    {
        const double LargestCharge = 1e9;
        var encoding = TableEncoding.Read(reader);
        var expansion = RowExpansion.Read(reader);
        TableEncoding own = reader.ReadOptional(() => TableEncoding.Read(reader)) ?? encoding;
        bool startsAlike = own.Columns.Zip(encoding.Columns).All(pair => pair.First.SlotCount == pair.Second.SlotCount);
        bool slotsMatch = expansion.Count == encoding.SlotCount && expansion.InputCount == own.SlotCount;
        ModelReader.Require(slotsMatch && startsAlike, "its times do not match its columns");

        var rules = new RuleModel(own, RuleSet.Read(reader, own.Columns));
        var checks = RowChecks.Read(reader, encoding.Coders);
        return new(expansion, encoding, rules, checks, Verdict.Read(reader, checks), reader.ReadDouble(0, LargestCharge));
    }

    private static int[] SourcesOf(RowExpansion expansion, TableEncoding encoding) =>
        [.. encoding.Columns.Select((column, j) => column.FirstSlot < expansion.InputCount ? j : ColumnAt(encoding, expansion.SourceOf(column.FirstSlot)))];

    private static int ColumnAt(TableEncoding encoding, int slot)
    {
        int column = Math.Min(slot, encoding.Columns.Count - 1);
        while (encoding.Columns[column].FirstSlot > slot)
            column--;
        return column;
    }
}
