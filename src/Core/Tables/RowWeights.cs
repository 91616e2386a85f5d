namespace MLNet.TreeFlow;

/// <summary>What every task does with the weights of rows.</summary>
internal static class RowWeights
{
    /// <summary>Scales weights to sum to Kish's effective number of rows, so that their unit does not pass for evidence.</summary>
    public static float[]? Effective(double[]? weights)
    {
        const double Least = 1e-30;
        if (weights is null)
            return null;
        double largest = weights.Max();
        double factor = weights.Sum(w => w / largest) / weights.Sum(w => (w / largest) * (w / largest));
        return [.. weights.Select(w => (float)Math.Max(w / largest * factor, Least))];
    }

    /// <summary>The total weight of some rows.</summary>
    public static double Total(ReadOnlySpan<int> rows, float[]? weights)
    {
        if (weights is null)
            return rows.Length;
        double sum = 0;
        foreach (int row in rows)
            sum += weights[row];
        return sum;
    }

    /// <summary>
    /// For a method that counts rows and takes no weights: keeps each row with a chance in proportion to its weight, and
    /// none twice, so that what is kept is a plain sample. The rows come in increasing order.
    /// </summary>
    public static int[] Thin(double[]? weights, int rowCount, Rng rng)
    {
        // The heaviest rows, with this share of the weight, are kept as if lighter. Otherwise one of them would leave no sample at all.
        const double CappedShare = 0.05;
        if (weights is null)
            return [.. Enumerable.Range(0, rowCount)];
        double[] sorted = [.. weights.OrderDescending()];
        double allowed = CappedShare * sorted.Sum();
        int capped = 0;
        for (double above = sorted[0]; above <= allowed; above += sorted[capped])
            capped++;
        double cap = sorted[capped];
        return [.. Enumerable.Range(0, rowCount).Where(row => rng.NextDouble() * cap < weights[row])];
    }
}
