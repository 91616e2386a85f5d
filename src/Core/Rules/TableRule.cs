using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Something that all or nearly all training rows keep, and that chance would not.</summary>
public abstract class TableRule
{
    /// <summary>A break that training never saw is taken to be a hundred times rarer than one seen once.</summary>
    private const double UnseenCount = 0.01;

    private protected TableRule(RuleKind kind, RuleColumn[] table, int[] indices)
    {
        Kind = kind;
        Table = table;
        Indices = indices;
        Columns = Array.AsReadOnly([.. indices.Select(index => table[index].Name)]);
    }

    /// <summary>What kind of rule it is.</summary>
    public RuleKind Kind { get; }

    /// <summary>The names of the columns that it is about, in the order that <see cref="Name"/> has them.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The rule in a few words, such as "total = net + tax". To switch the rule off, put this in the options' <c>IgnoredRules</c>.</summary>
    public abstract string Name { get; }

    /// <summary>The share of the training rows that keep the rule, among those that have all its values.</summary>
    public double ShareKept => 1 - ((double)BrokenRows / Math.Max(CheckedRows, 1));

    /// <summary>The places of its columns in the table.</summary>
    internal int[] Indices { get; }

    internal int CheckedRows { get; private set; }

    internal int BrokenRows { get; private set; }

    /// <summary>How often a new row is expected to break the rule.</summary>
    internal double BreakChance => (BrokenRows + UnseenCount) / (CheckedRows + 1);

    private protected RuleColumn[] Table { get; }

    /// <summary>What <see cref="ToString"/> adds to the name, with its punctuation.</summary>
    private protected virtual string Details => "";

    /// <summary>For example, "total = net + tax (all 800 rows)".</summary>
    public override string ToString() =>
        Name + Details + (BrokenRows == 0 ? Invariant($" (all {CheckedRows:N0} rows)") : Invariant($" (all but {BrokenRows:N0} of {CheckedRows:N0} rows)"));

    /// <summary>Whether a row keeps the rule; null if the rule does not apply, as when a value is missing.</summary>
    /// <param name="values">Each column's value.</param>
    internal abstract bool? IsKeptBy(ReadOnlySpan<double> values);

    /// <summary>The numbers that one column may have, given the rule's other columns. Some within them may still break the rule.</summary>
    internal virtual ValueBounds RangeOf(int column, ReadOnlySpan<double> values) => ValueBounds.All;

    /// <summary>Rules out the levels of one column that would break the rule, given its other columns. The column's own value is overwritten.</summary>
    internal virtual void Forbid(int column, Span<double> values, Levels levels, Span<bool> allowed)
    {
        for (int level = 0; level < levels.Count; level++)
        {
            values[column] = levels[level];
            allowed[level] &= IsKeptBy(values) != false;
        }
    }

    /// <summary>What is wrong with a row that breaks the rule, as in "dropoff is before pickup".</summary>
    internal abstract string DescribeBreak(ReadOnlySpan<double> values);

    /// <summary>Counts the rows that keep and break the rule. Only its finder does so, before anyone else has it.</summary>
    internal TableRule Count(RuleTable table)
    {
        (CheckedRows, BrokenRows) = table.Count(this, table.RowCount);
        return this;
    }

    internal void Write(ModelWriter writer)
    {
        writer.Write((int)Kind);
        writer.Write(Indices);
        writer.Write(CheckedRows);
        writer.Write(BrokenRows);
        WriteFields(writer);
    }

    internal static TableRule Read(ModelReader reader, RuleColumn[] table)
    {
        RuleKind kind = reader.ReadEnum<RuleKind>();
        int[] indices = reader.ReadInt32s(0, table.Length - 1);
        bool fits = kind switch
        {
            RuleKind.Sign => indices.Length == 1,
            RuleKind.Sum or RuleKind.Product => indices.Length >= 2,
            _ => indices.Length == 2,
        };
        ModelReader.Require(fits && indices.Distinct().Count() == indices.Length, "a rule has the wrong columns");
        int checkedRows = reader.ReadInt32(1, int.MaxValue - 1);
        int brokenRows = reader.ReadInt32(0, checkedRows);
        TableRule rule = kind switch
        {
            RuleKind.Sign => new SignRule(table, indices[0], reader.ReadBoolean()),
            RuleKind.Order => new OrderRule(table, indices[0], indices[1]),
            RuleKind.LookUp => LookUpRule.ReadFields(reader, table, indices),
            RuleKind.NeverTogether => NeverTogetherRule.ReadFields(reader, table, indices),
            _ => EquationRule.ReadFields(reader, table, indices, kind),
        };
        rule.CheckedRows = checkedRows;
        rule.BrokenRows = brokenRows;
        return rule;
    }

    private protected virtual void WriteFields(ModelWriter writer)
    {
    }
}
