namespace MLNet.TreeFlow;

/// <summary>Fits one column's margin: a simple starting shape, then boosted trees on that column alone (Awaya and Ma 2024, §2.7.4).</summary>
internal static class MarginFitter
{
    /// <summary>The trees learn from at most this many rows, which bounds a margin's time on a large table.</summary>
    private const int MostRows = 1 << 17;

    /// <summary>Fits the body of a column.</summary>
    public static Margin Fit(EncodedTable table, EncodedColumn column, BoostingSettings settings, MarginStart marginStart, Rng rng, TrainingContext context)
    {
        int[] learned = [.. Enumerable.Range(0, table.TrainingRowCount).Where(column.InBody).Take(MostRows)];
        int[] rows = [.. learned, .. Enumerable.Range(table.TrainingRowCount, table.RowCount - table.TrainingRowCount).Where(column.InBody)];
        float[]? weights = table.Weights is null ? null : Arrays.Gather(table.Weights, rows);
        return Fit(Arrays.Gather(column.Values, rows), weights, learned.Length, settings, marginStart, rng, context);
    }

    /// <summary>Fits values of which the first <paramref name="training"/> are learned from and the rest are held out.</summary>
    public static Margin Fit(
        float[] values, float[]? weights, int training, BoostingSettings settings, MarginStart marginStart, Rng rng, TrainingContext context)
    {
        if (training < 2)
            return new(0, 1, new([]));
        Margin start = StartingShapes.Choose(values, weights, marginStart);
        var residuals = new Residuals(1, values.Length, training, weights);
        Span<float> units = residuals.Column(0);
        for (int i = 0; i < values.Length; i++)
            units[i] = (float)start.Map.Apply(StudentT2.CumulativeDistribution((values[i] - start.Center) / start.Scale), out _);
        List<TreeCdf> trees = Booster.Boost(residuals, [0], null, settings, rng, context).Trees;
        return start with { Map = PiecewiseLinearMap.Compose([start.Map, .. trees.Select(tree => tree.ToPiecewiseLinear())]) };
    }
}
