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

    /// <summary>The different values on each side of a number from which its frequency is smoothed.</summary>
    private const int Reach = 3;

    /// <summary>For each set of equal rows, the number of further rows that chance would add to one of them.</summary>
    public static double[] Expected(Table table, RowGroups groups)
    {
        var expected = new double[groups.Count];
        var logs = new double[groups.Count];
        double logOfZeros = 0;
        foreach (int slot in groups.Slots)
        {
            if (groups.Slots.Length > MostSlotsForNeighbours && table.Values[slot].NonZeroCount < table.RowCount / 2)
            {
                logOfZeros += AddSparse(table, slot, groups, logs);
                continue;
            }
            double[] values = Arrays.Gather(table.Read(slot), groups.FirstRows);
            double[] shares = Shares(values, groups, table.Slots[slot].Type == SlotType.Category);
            for (int group = 0; group < logs.Length; group++)
                logs[group] += Math.Log(shares[group]);
            if (groups.Slots.Length <= MostSlotsForNeighbours)
                RaiseByNeighbours(slot, values, shares, groups, expected);
        }
        return [.. expected.Select((near, group) => Math.Max(near, table.RowCount * Math.Exp(logs[group] + logOfZeros)))];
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

    private static void RaiseByNeighbours(int slot, double[] values, double[] shares, RowGroups groups, double[] expected)
    {
        ulong Rest(int group) => groups.Hashes[group] - RowGroups.Hash(slot, values[group]);
        var alike = new Dictionary<ulong, int>(groups.Count);
        for (int group = 0; group < groups.Count; group++)
            CollectionsMarshal.GetValueRefOrAddDefault(alike, Rest(group), out _) += groups.Sizes[group];
        // Where many rows have such neighbours, one that has none may only have been unlucky.
        double usual = 1 - ((double)alike.Count / groups.Count);
        for (int group = 0; group < groups.Count; group++)
        {
            double neighbours = Math.Max(alike[Rest(group)] - groups.Sizes[group], usual);
            if (shares[group] < 1)
                expected[group] = Math.Max(expected[group], neighbours * shares[group] / (1 - shares[group]));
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
}
