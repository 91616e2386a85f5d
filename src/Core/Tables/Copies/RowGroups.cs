namespace MLNet.TreeFlow;

/// <summary>The sets of rows of a table that are equal in some slots.</summary>
/// <param name="Slots">The slots that were compared.</param>
/// <param name="GroupOfRow">Each row's set.</param>
/// <param name="FirstRows">Each set's first row, in increasing order.</param>
/// <param name="Sizes">Each set's number of rows.</param>
/// <param name="Hashes">Each set's sum of <see cref="Hash"/> over the slots.</param>
internal sealed record RowGroups(int[] Slots, int[] GroupOfRow, int[] FirstRows, int[] Sizes, ulong[] Hashes)
{
    public int Count => Sizes.Length;

    /// <summary>Null if every row is different.</summary>
    public static RowGroups? Of(Table table, int[] slots)
    {
        var hashes = new ulong[table.RowCount];
        var rows = new int[table.RowCount];
        var values = new double[table.RowCount];
        int nextCheck = 4;
        foreach (var (done, slot) in slots.Index())
        {
            // A few slots usually tell all the rows apart, and a wide table is then not read to its end.
            if (done == nextCheck)
            {
                if (hashes.ToHashSet().Count == hashes.Length)
                    return null;
                nextCheck *= 4;
            }
            table.Values[slot].CopyNonZerosTo(rows, values);
            for (int i = 0; i < table.Values[slot].NonZeroCount; i++)
                hashes[rows[i]] += Hash(slot, values[i]);
        }

        var groups = new Dictionary<ulong, int>();
        List<int> firstRows = [];
        List<int> sizes = [];
        for (int row = 0; row < hashes.Length; row++)
        {
            if (groups.TryAdd(hashes[row], sizes.Count))
            {
                firstRows.Add(row);
                sizes.Add(0);
            }
            rows[row] = groups[hashes[row]];
            sizes[rows[row]]++;
        }
        return sizes.Count == hashes.Length ? null : new(slots, rows, [.. firstRows], [.. sizes], Arrays.Gather(hashes, [.. firstRows]));
    }

    /// <summary>What one value adds to its row's hash. A zero adds nothing, so a sparse row costs what its other values do.</summary>
    public static ulong Hash(int slot, double value) =>
        value == 0 ? 0 : Rng.Mix(BitConverter.DoubleToUInt64Bits(double.IsNaN(value) ? double.NaN : value) ^ Rng.Mix((ulong)slot + 1));
}
