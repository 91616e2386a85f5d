namespace MLNet.TreeFlow;

/// <summary>Puts a column's levels in an order in which neighbours are alike, so that one cut serves many of them.</summary>
internal static class LevelGroups
{
    /// <summary>Numbers stay in their order. Categories go by the column that they fix, as towns go by region.</summary>
    public static IEnumerable<int[]> Of(ChainColumns columns, int column, int[] cells)
    {
        ColumnCoder coder = columns.Coders[column];
        LookUpRule? lookUp = columns.Rules.Rules.OfType<LookUpRule>().Where(rule => rule.Key == column).MinBy(rule => columns.Coders[rule.Fixed].CellCount);
        if (coder.IsOrdered || lookUp is null)
            return [cells];

        double Result(int cell) => lookUp.ResultsOf(coder.Value(cell)) is [var first, ..] ? first : double.NaN;
        return cells.GroupBy(Result).OrderBy(group => group.Key).Select(group => group.ToArray());
    }
}
