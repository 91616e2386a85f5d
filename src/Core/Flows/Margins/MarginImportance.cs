namespace MLNet.TreeFlow;

/// <summary>
/// The part of variable importance (Awaya and Ma 2024, §2.7.3) that the dependence trees do not see. The paper measures gain from a
/// uniform box, so a margin counts by its distance from uniform, whatever shape its own fit started from.
/// </summary>
internal sealed class MarginImportance(EncodedTable table)
{
    /// <summary>A margin's histogram is counted on at most this many rows.</summary>
    private const int MostRows = 1 << 14;

    /// <summary>Keeps the shares of predictors that the prior finds unrelated from summing to 0.</summary>
    private const double LeastStrength = 1e-6;

    /// <summary>Keeps the histogram of a constant body from having no width.</summary>
    private const double LeastRange = 1e-30;

    private readonly double[] _gains = [.. table.Columns.Select(column => Divergence(column, table))];

    /// <summary>Adds the margins' gains, and splits each regression's gain between its column and its predictors.</summary>
    public void AddTo(double[] gains, FittedLayer[] layers, DependencePrior? prior)
    {
        for (int j = 0; j < gains.Length; j++)
            gains[j] += _gains[j];
        foreach (var (layer, layerGains) in layers)
        {
            foreach (var (k, (column, _, regression, cellRegression)) in layer.Steps.Index())
            {
                int[] predictors = [.. (regression?.Terms ?? []).Concat(cellRegression?.Terms ?? []).Select(term => layer.Steps[term.Place].Column).Distinct()];
                double[] shares = [.. predictors.Select(other => (prior?.Strength(column, other) ?? 0) + LeastStrength)];
                gains[column] += layerGains[k] / 2;
                foreach (var (other, share) in predictors.Zip(shares))
                    gains[other] += layerGains[k] / 2 * share / shares.Sum();
            }
        }
    }

    // From uniform over the cells, plus that of the body's histogram from uniform over its range.
    private static double Divergence(EncodedColumn column, EncodedTable table)
    {
        ColumnCoder coder = column.Coder;
        double cells = Divergence([.. Enumerable.Range(0, coder.CellCount).Select(coder.Mass)]);
        int[] rows = column.BodyRows(Math.Min(table.RowCount, MostRows));
        float[] values = Arrays.Gather(column.Values, rows);
        if (rows.Length < 2)
            return cells;
        var bins = new double[(int)Math.Sqrt(rows.Length)];
        double low = values.Min();
        double scale = bins.Length / Math.Max(values.Max() - low, LeastRange);
        for (int i = 0; i < rows.Length; i++)
            bins[Math.Min((int)((values[i] - low) * scale), bins.Length - 1)] += table.Weight(rows[i]);

        // Chance alone gives a histogram this much divergence.
        return cells + (coder.Mass(coder.BodyCell) * Math.Max(0, Divergence(bins) - ((bins.Length - 1) / (2.0 * rows.Length))));
    }

    private static double Divergence(double[] masses)
    {
        double total = masses.Sum();
        return masses.Where(mass => mass > 0).Sum(mass => mass / total * Math.Log(mass / total * masses.Length));
    }
}
