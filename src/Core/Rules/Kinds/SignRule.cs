namespace MLNet.TreeFlow;

/// <summary>A column is never negative, or never positive.</summary>
internal sealed class SignRule(RuleColumn[] table, int column, bool isPositive) : TableRule(RuleKind.Sign, table, [column])
{
    public bool IsPositive => isPositive;

    public override string Name => $"{Columns[0]} is never {Wrong}";

    private string Wrong => isPositive ? "negative" : "positive";

    internal override bool? IsKeptBy(ReadOnlySpan<double> values) => double.IsNaN(values[Indices[0]]) ? null : RangeOf(0, values).Contains(values[Indices[0]]);

    internal override ValueBounds RangeOf(int column, ReadOnlySpan<double> values) =>
        isPositive ? new(0, double.PositiveInfinity) : new(double.NegativeInfinity, 0);

    internal override void Forbid(int column, Span<double> values, Levels levels, Span<bool> allowed) => levels.ForbidOutside(RangeOf(column, values), allowed);

    internal override string DescribeBreak(ReadOnlySpan<double> values) => $"{Columns[0]} is {Table[Indices[0]].Text(values[Indices[0]])}, a {Wrong} value";

    private protected override void WriteFields(ModelWriter writer) => writer.Write(isPositive);
}
