using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Some values of two columns never share a row. A column of amounts counts as 0 or 1, by whether it is zero.</summary>
/// <param name="table">The columns.</param>
/// <param name="indices">The two columns.</param>
/// <param name="areAmounts">For each of them, whether only its being zero counts.</param>
/// <param name="pairs">The pairs of values, those that chance would give most often first.</param>
internal sealed class NeverTogetherRule(RuleColumn[] table, int[] indices, bool[] areAmounts, (double First, double Second)[] pairs)
    : TableRule(RuleKind.NeverTogether, table, indices)
{
    private const int MostNamed = 2;

    /// <summary>For each side, the states that it may not have beside each state of the other.</summary>
    private readonly Exclusions[] _excluded = [new(pairs.Select(pair => (pair.Second, pair.First))), new(pairs)];
    public override string Name => $"{Columns[0]} and {Columns[1]} have values that never go together";

    private protected override string Details =>
        $": {string.Join(", ", pairs.Take(MostNamed).Select(pair => $"{Text(0, pair.First)} with {Text(1, pair.Second)}"))}"
        + (pairs.Length > MostNamed ? Invariant($" and {pairs.Length - MostNamed:N0} more") : "");

    public static NeverTogetherRule ReadFields(ModelReader reader, RuleColumn[] table, int[] indices) =>
        new(table, indices, [reader.ReadBoolean(), reader.ReadBoolean()], reader.ReadList(() => (reader.ReadDouble(), reader.ReadDouble())));

    internal override bool? IsKeptBy(ReadOnlySpan<double> values) =>
        double.IsNaN(values[Indices[0]]) || double.IsNaN(values[Indices[1]]) ? null : !Excluded(0, values).Contains(State(0, values));

    internal override ValueBounds RangeOf(int column, ReadOnlySpan<double> values)
    {
        int side = column == Indices[0] ? 0 : 1;
        bool mustBeZero = areAmounts[side] && Excluded(side, values).Contains(1);
        return mustBeZero ? new(0, 0) : ValueBounds.All;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override void Forbid(int column, Span<double> values, Levels levels, Span<bool> allowed)
    {
        int side = column == Indices[0] ? 0 : 1;
        foreach (double state in Excluded(side, values))
        {
            if (areAmounts[side] && state == 1)
                levels.ForbidOutside(new(0, 0), allowed);
            else if (levels.IndexOf(state) is >= 0 and var level)
                allowed[level] = false;
        }
    }

    internal override string DescribeBreak(ReadOnlySpan<double> values) =>
        $"{Columns[0]} is {Table[Indices[0]].Text(values[Indices[0]])} while {Columns[1]} is {Table[Indices[1]].Text(values[Indices[1]])}";

    private protected override void WriteFields(ModelWriter writer)
    {
        writer.Write(areAmounts[0]);
        writer.Write(areAmounts[1]);
        writer.WriteList(pairs, pair =>
        {
            writer.Write(pair.First);
            writer.Write(pair.Second);
        });
    }

    private ReadOnlySpan<double> Excluded(int side, ReadOnlySpan<double> values) => _excluded[side].Beside(State(1 - side, values));

    private double State(int side, ReadOnlySpan<double> values)
    {
        double value = values[Indices[side]];
        return areAmounts[side] && value != 0 && !double.IsNaN(value) ? 1 : value + 0.0;
    }

    private string Text(int side, double state) => areAmounts[side] && state == 1 ? "anything but 0" : Table[Indices[side]].Text(state);

    private sealed class Exclusions
    {
        private readonly double[] _others;
        private readonly double[][] _owns;

        public Exclusions(IEnumerable<(double Other, double Own)> pairs)
        {
            IGrouping<double, double>[] groups = [.. pairs.GroupBy(pair => pair.Other, pair => pair.Own).OrderBy(group => group.Key)];
            _others = [.. groups.Select(group => group.Key)];
            _owns = [.. groups.Select(group => group.ToArray())];
        }

        public double[] Beside(double other)
        {
            int place = SortedSearch.LastAtOrBelow(_others, other);
            return _others.Length > 0 && _others[place] == other ? _owns[place] : [];
        }
    }
}
