namespace MLNet.TreeFlow;

/// <summary>
/// Merges rows that are copies of each other into one weighted row. A copy on each side of a fold would make held-out
/// errors look tiny, and the intervals far too narrow.
/// </summary>
internal static class CopiedRows
{
    private const int FewestDifferentRows = 30;
    private const int MostCopiesOnAverage = 20;

    public static (Table Features, Table Labels) Merge(Table features, Table labels, TrainingContext context)
    {
        var hashes = new ulong[labels.RowCount];
        AddHashes(features, 0, hashes);
        int differentFeatures = hashes.Distinct().Count();
        if (differentFeatures == hashes.Length)
            return (features, labels);
        AddHashes(labels, features.Slots.Length, hashes);

        var firstRows = new Dictionary<ulong, int>();
        var newRows = new int[hashes.Length];
        List<double> weights = [];
        for (int row = 0; row < hashes.Length; row++)
        {
            newRows[row] = firstRows.TryAdd(hashes[row], weights.Count) ? weights.Count : -1;
            if (newRows[row] >= 0)
                weights.Add(0);
            weights[firstRows[hashes[row]]] += labels.Weights?[row] ?? 1;
        }

        // Where the same features often come with other labels, or there are only a few rows that keep coming, repeats are real observations.
        int count = weights.Count;
        if (count == hashes.Length || count < FewestDifferentRows || differentFeatures < 0.8 * count || hashes.Length > MostCopiesOnAverage * (long)count)
            return (features, labels);
        context.Info($"{hashes.Length - count} of {hashes.Length} rows repeat another row exactly. Each set of copies counts as one row with their total weight.");
        double[]? merged = weights.TrueForAll(weight => weight == weights[0]) ? null : [.. weights];
        Table Keep(Table table) => table with { Values = [.. table.Values.Select(slot => slot.Renumber(newRows))], RowCount = count, Weights = merged };
        return (Keep(features), Keep(labels));
    }

    private static void AddHashes(Table table, int firstSlot, ulong[] hashes)
    {
        var (rows, values) = (new int[table.RowCount], new double[table.RowCount]);
        foreach (var (slot, column) in table.Values.Index())
        {
            column.CopyNonZerosTo(rows, values);
            ulong salt = Rng.Mix((ulong)(firstSlot + slot + 1));
            for (int i = 0; i < column.NonZeroCount; i++)
                hashes[rows[i]] += Rng.Mix(BitConverter.DoubleToUInt64Bits(values[i]) ^ salt);
        }
    }
}
