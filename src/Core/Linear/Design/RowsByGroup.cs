namespace MLNet.TreeFlow;

/// <summary>The training rows of each group. A row whose group is missing is a group by itself, with no name.</summary>
internal sealed class RowsByGroup
{
    private readonly Slot _slot;

    /// <param name="table">A table whose only slot is the group.</param>
    public RowsByGroup(Table table)
    {
        _slot = table.Slots[0];
        double[] values = table.Read(0);
        ILookup<bool, int> rows = Enumerable.Range(0, values.Length).ToLookup(row => double.IsNaN(values[row]));
        int[][] named = [.. rows[false].GroupBy(row => values[row]).OrderBy(group => group.Key).Select(group => group.ToArray())];
        Codes = [.. named.Select(group => values[group[0]])];
        Members = [.. named, .. rows[true].Select(row => new[] { row })];
        GroupOf = new int[values.Length];
        foreach (var (group, members) in Members.Index())
            Array.ForEach(members, row => GroupOf[row] = group);

        if (Count < 2)
            throw new ArgumentException($"Group column '{_slot.Source}' has the same value in every row. Name a column with at least two groups, or none.");
        if (Count == values.Length)
        {
            throw new ArgumentException($"Group column '{_slot.Source}' has a different value in every row, "
                + "so a group's effect cannot be told from a row's error. Name a column whose values recur, or none.");
        }
    }

    /// <summary>The values of the named groups, which come first, in increasing order.</summary>
    public double[] Codes { get; }

    public int[][] Members { get; }

    public int[] GroupOf { get; }

    public int Count => Members.Length;

    public string Column => _slot.Source;

    public string NameOf(int group) => NamedTerms.NameOf(_slot, Codes[group]);
}
