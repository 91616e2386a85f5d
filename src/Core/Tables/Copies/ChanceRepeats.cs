using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>
/// Estimates how often each different row of a table would recur by chance. It takes the larger of two estimates: from the
/// columns' own frequencies, and from the rows that differ from it in one column only, which allows for related columns.
/// </summary>
internal static class ChanceRepeats
{
    /// <summary>In a wider table rows that differ in one column only are too rare, and too slow to look for.</summary>
    private const int MostSlotsForNeighbours = 64;

    /// <summary>Once columns are taken out, a few rows have neighbours in any table. They count if this share has them, in a column of few values.</summary>
    private const double LeastUsualNeighbours = 0.2;
    private const double LeastCoarseShare = 0.05;

    /// <summary>The different values on each side of a number from which its frequency is smoothed.</summary>
    private const int Reach = 3;

    /// <summary>For each set of equal rows, the number of further rows that chance would add to one of them.</summary>
    public static double[] Expected(Table table, RowGroups groups)
    {
        bool isNarrow = groups.Slots.Length <= MostSlotsForNeighbours;
        List<Column> columns = [];
        var logs = new double[groups.Count];
        double logOfZeros = 0;
        foreach (int slot in groups.Slots)
        {
            if (!isNarrow && table.Values[slot].NonZeroCount < table.RowCount / 2)
            {
                logOfZeros += AddSparse(table, slot, groups, logs);
                continue;
            }
            double[] values = Arrays.Gather(table.Read(slot), groups.FirstRows);
            double[] shares = Shares(values, groups, table.Slots[slot].Type == SlotType.Category);
            for (int group = 0; group < logs.Length; group++)
                logs[group] += Math.Log(shares[group]);
            if (isNarrow)
                columns.Add(new(Array.ConvertAll(values, value => RowGroups.Hash(slot, value)), shares));
        }

        double[] expected = Array.ConvertAll(logs, log => table.RowCount * Math.Exp(log + logOfZeros));
        foreach (Column column in columns)
            RaiseByNeighbours(column, groups.Hashes, groups.Sizes, expected, leastUsual: 0);
        // A total changes along with its quantity, so no row differs in just one of them. Such columns are taken out, the finest first.
        ulong[] hashes = groups.Hashes;
        foreach (Column column in columns.OrderBy(column => column.Shares.Average()).ToArray())
        {
            ulong[] without = [.. hashes.Zip(column.Hashes, (all, own) => all - own)];
            if (without.ToHashSet().Count < groups.Count)
                continue;
            hashes = without;
            columns.Remove(column);
        }
        foreach (Column column in columns.Where(column => column.Shares.Average() >= LeastCoarseShare))
            RaiseByNeighbours(column, hashes, groups.Sizes, expected, LeastUsualNeighbours);
        return expected;
    }

    /// <summary>The share of the rows that have each set's value. For a number it is smoothed, so that a set's own rows do not decide it.</summary>
    private static double[] Shares(double[] values, RowGroups groups, bool isCategory)
    {
        using var distinct = new DistinctValues(values.Length, column => values.CopyTo(column));
        var counts = new double[distinct.Count];
        for (int i = 0; i < counts.Length; i++)
        {
            foreach (int group in distinct.Rows(i))
                counts[i] += groups.Sizes[group];
        }
        double resolution = Resolution(distinct.FiniteValues);
        var shares = new double[values.Length];
        for (int i = 0; i < counts.Length; i++)
        {
            bool isSmoothed = !isCategory && double.IsFinite(distinct[i]) && distinct.FiniteCount > 1;
            double nearby = isSmoothed ? NearbyCount(distinct, counts, i, resolution) : counts[i];
            foreach (int group in distinct.Rows(i))
                shares[group] = Math.Max(counts[i] - groups.Sizes[group], nearby) / groups.GroupOfRow.Length;
        }
        return shares;
    }

    /// <summary>The smallest distance between values, apart from one in a hundred: the step, if they have one.</summary>
    private static double Resolution(ArraySegment<double> sorted)
    {
        double[] gaps = [.. sorted.Zip(sorted.Skip(1), (below, above) => above - below).Order()];
        return gaps.Length == 0 ? 0 : gaps[gaps.Length / 100];
    }

    /// <summary>The rows that one step would hold, if those of the neighbouring values were spread evenly.</summary>
    private static double NearbyCount(DistinctValues distinct, double[] counts, int index, double resolution)
    {
        int first = Math.Max(distinct.FirstFinite, index - Reach);
        int last = Math.Min(distinct.FirstFinite + distinct.FiniteCount - 1, index + Reach);
        double others = counts[first..(last + 1)].Sum() - counts[index];
        double steps = (distinct[last] - distinct[first]) / resolution;
        return double.IsFinite(steps) ? others / Math.Max(steps, 1) : 0;
    }

    private static void RaiseByNeighbours(Column column, ulong[] hashes, int[] sizes, double[] expected, double leastUsual)
    {
        ulong Rest(int group) => hashes[group] - column.Hashes[group];
        var alike = new Dictionary<ulong, int>(sizes.Length);
        for (int group = 0; group < sizes.Length; group++)
            CollectionsMarshal.GetValueRefOrAddDefault(alike, Rest(group), out _) += sizes[group];
        // Where many rows have such neighbours, one that has none may only have been unlucky.
        double usual = 1 - ((double)alike.Count / sizes.Length);
        for (int group = 0; group < sizes.Length && usual >= leastUsual; group++)
        {
            double neighbours = Math.Max(alike[Rest(group)] - sizes[group], usual);
            double share = column.Shares[group];
            if (share < 1)
                expected[group] = Math.Max(expected[group], neighbours * share / (1 - share));
        }
    }

    /// <summary>Adds what the rows that are not zero differ by from those that are, and returns the log of the share of zeros.</summary>
    private static double AddSparse(Table table, int slot, RowGroups groups, double[] logs)
    {
        int count = table.Values[slot].NonZeroCount;
        if (count == 0)
            return 0;
        var rows = new int[count];
        var values = new double[count];
        table.Values[slot].CopyNonZerosTo(rows, values);
        Dictionary<double, int> counts = values.CountBy(value => value).ToDictionary();
        double logOfZeros = Math.Log(1 - ((double)count / table.RowCount));
        for (int i = 0; i < count; i++)
        {
            int group = groups.GroupOfRow[rows[i]];
            if (groups.FirstRows[group] == rows[i])
                logs[group] += Math.Log((double)counts[values[i]] / table.RowCount) - logOfZeros;
        }
        return logOfZeros;
    }

    /// <summary>For each set of equal rows, what one slot adds to its hash, and the share of the rows that have its value.</summary>
    private sealed record Column(ulong[] Hashes, double[] Shares);
}
