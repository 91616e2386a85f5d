namespace MLNet.TreeFlow;

/// <summary>Rows of slots, some of whose columns are given. The others are to be drawn in place.</summary>
/// <param name="Slots">The rows, laid end to end.</param>
/// <param name="Columns">The given columns, in increasing order.</param>
/// <param name="Encoding">All the columns.</param>
internal sealed record Conditions(double[] Slots, int[] Columns, TableEncoding Encoding)
{
    public int Count => Slots.Length / Encoding.SlotCount;

    /// <summary>Whether each column is given.</summary>
    public bool[] Mask { get; } = [.. Enumerable.Range(0, Encoding.Coders.Length).Select(Columns.Contains)];

    public Span<double> Row(int row) => Slots.AsSpan(row * Encoding.SlotCount, Encoding.SlotCount);

    public double Value(int row, int column) => Encoding.Coders[column].ValueIn(Row(row));

    /// <summary>The rows of each different condition; null if there are more conditions than a limit.</summary>
    public List<int>[]? Groups(int most)
    {
        var comparer = EqualityComparer<int>.Create(
            (first, second) => Array.TrueForAll(Columns, column => Value(first, column).Equals(Value(second, column))),
            row => Columns.Aggregate(0, (hash, column) => HashCode.Combine(hash, Value(row, column))));
        OrderedDictionary<int, List<int>> groups = new(comparer);
        for (int row = 0; row < Count && groups.Count <= most; row++)
        {
            groups.TryAdd(row, []);
            groups[row].Add(row);
        }

        return groups.Count <= most ? [.. groups.Values] : null;
    }

    public static ArgumentException Impossible(int row, string reason) =>
        new(FormattableString.Invariant($"Row {row + 1:N0} of the given rows is impossible: {reason}"));
}
