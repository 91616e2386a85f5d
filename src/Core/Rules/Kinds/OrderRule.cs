namespace MLNet.TreeFlow;

/// <summary>One column is never below another.</summary>
internal sealed class OrderRule(RuleColumn[] table, int upper, int lower) : TableRule(RuleKind.Order, table, [upper, lower])
{
    public int Upper => Indices[0];

    public int Lower => Indices[1];

    public override string Name => $"{Columns[0]} is never {Wrong} {Columns[1]}";

    private string Wrong => Table[Upper].IsDate ? "before" : "below";

    internal override bool? IsKeptBy(ReadOnlySpan<double> values) =>
        double.IsNaN(values[Upper]) || double.IsNaN(values[Lower]) ? null : RangeOf(Upper, values).Contains(values[Upper]);

    internal override ValueBounds RangeOf(int column, ReadOnlySpan<double> values)
    {
        double other = values[column == Upper ? Lower : Upper];
        if (double.IsNaN(other))
            return ValueBounds.All;
        // The same price as a float and as a double are not quite equal.
        bool areComparable = Table[Upper].IsSingle == Table[Lower].IsSingle || double.IsInfinity(other);
        double slack = areComparable ? 0 : Table[Upper].ErrorAt(other) + Table[Lower].ErrorAt(other);
        return column == Upper ? new(other - slack, double.PositiveInfinity) : new(double.NegativeInfinity, other + slack);
    }

    internal override void Forbid(int column, Span<double> values, Levels levels, Span<bool> allowed) => levels.ForbidOutside(RangeOf(column, values), allowed);

    internal override string DescribeBreak(ReadOnlySpan<double> values) => $"{Columns[0]} is {Wrong} {Columns[1]}";
}
