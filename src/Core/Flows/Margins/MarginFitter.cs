using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>Fits one column's margin: a simple starting shape, then boosted trees on that column alone (Awaya and Ma 2024, §2.7.4).</summary>
internal static class MarginFitter
{
    private const int MostRows = 1 << 17;
    private const int MostRowsForStart = 4096;

    /// <summary>Fits the body of a column.</summary>
    public static Margin Fit(EncodedTable table, EncodedColumn column, BoostingSettings settings, MarginStart marginStart, Rng rng, TrainingContext context)
    {
        int[] learned = [.. Enumerable.Range(0, table.TrainingRowCount).Where(column.InBody).Take(MostRows)];
        int[] rows = [.. learned, .. Enumerable.Range(table.TrainingRowCount, table.RowCount - table.TrainingRowCount).Where(column.InBody)];
        float[]? weights = table.Weights is null ? null : Arrays.Gather(table.Weights, rows);
        return Fit(Arrays.Gather(column.Values, rows), weights, learned.Length, settings, marginStart, rng, context);
    }

    /// <summary>Fits values of which the first <paramref name="training"/> are learned from and the rest are held out.</summary>
    public static Margin Fit(float[] values, float[]? weights, int training, BoostingSettings settings, MarginStart marginStart, Rng rng, TrainingContext context)
    {
        if (training < 2)
            return new(0, 1, new([]));
        Margin start = Start(values, weights, marginStart);
        var residuals = new Residuals(1, values.Length, training, weights);
        Span<float> units = residuals.Column(0);
        for (int i = 0; i < values.Length; i++)
            units[i] = (float)start.Map.Apply(StudentT2.CumulativeDistribution((values[i] - start.Center) / start.Scale), out _);
        List<TreeCdf> trees = Booster.Boost(residuals, [0], null, settings, rng, context).Trees;
        return start with { Map = PiecewiseLinearMap.Compose([start.Map, .. trees.Select(tree => tree.ToPiecewiseLinear())]) };
    }

    // Trees are slow to learn a smooth curve or a far edge, so they start from whichever simple shape fits best.
    private static Margin Start(float[] values, float[]? weights, MarginStart marginStart)
    {
        int count = Math.Min(values.Length, MostRowsForStart);
        float[] sorted = values[..count];
        float[] shares = weights?[..count] ?? [.. Enumerable.Repeat(1f, count)];
        Array.Sort(sorted, shares);
        double total = shares.Sum(share => (double)share);
        double Quantile(double share) => sorted[(int)Math.Round(share * (count - 1))];

        // A scale from the quartiles alone would squeeze a distant cluster against the end of the unit interval.
        double center = Quantile(0.5);
        double scale = Math.Max(Math.Max((Quantile(0.75) - (double)Quantile(0.25)) / 1.5, (Quantile(0.995) - Quantile(0.005)) / 100), 1e-30);
        double least = (values.Min() - center) / scale;
        double greatest = (values.Max() - center) / scale;
        double outside = 2.0 / (values.Length + 2);
        double[] standard = [.. sorted.Select(value => (value - center) / scale)];
        double[] units = [.. standard.Select(StudentT2.CumulativeDistribution)];

        // Every shape keeps a little of the heavy-tailed base, so that its density is positive on the whole line.
        PiecewiseLinearMap Shape(IEnumerable<(double Standard, double Cdf)> points) =>
            new(points.Select(point => (From: StudentT2.CumulativeDistribution(point.Standard), point.Cdf)).Select(knot => (knot.From, ((1 - outside) * knot.Cdf) + (outside * knot.From))));
        double Merit(PiecewiseLinearMap shape, int parameters)
        {
            double sum = 0;
            for (int i = 0; i < count; i++)
            {
                shape.Apply(units[i], out double logSlope);
                sum += shares[i] * logSlope;
            }

            return sum - (1.5 * parameters);
        }

        double padding = (greatest - least) / values.Length;
        PiecewiseLinearMap box = Shape(Steps(64).Select(p => (least - padding + (p * (greatest - least + (2 * padding))), p)));
        if (marginStart == MarginStart.Box)
            return new(center, scale, box);

        double mean = standard.Zip(shares, (x, w) => x * w).Sum() / total;
        double deviation = Math.Sqrt(standard.Zip(shares, (x, w) => (x - mean) * (x - mean) * w).Sum() / total);
        PiecewiseLinearMap normal = Shape(Steps(160).Select(p => 10 * (p - 0.5)).Select(z => (mean + (z * deviation), Normal.CDF(0, 1, z))));
        double spread = standard.Zip(shares, (x, w) => Math.Abs(x) * w).Sum() / total / Math.Log(4);
        PiecewiseLinearMap logistic = Shape(Steps(160).Select(p => 24 * (p - 0.5)).Select(z => (z * spread, Logistic.Probability(z))));
        (double, double)[] quantiles = [(least - padding, 0), .. CoarseQuantiles(standard, shares, total), (greatest + padding, 1)];
        (PiecewiseLinearMap Map, int Parameters)[] shapes = [(new([]), 0), (normal, 0), (logistic, 0), (box, 2), (Shape(quantiles), quantiles.Length)];
        return new(center, scale, shapes.MaxBy(shape => Merit(shape.Map, shape.Parameters)).Map);
    }

    // Eighths in the middle, and halving steps into each tail while a step still holds some rows.
    private static IEnumerable<(double Standard, double Cdf)> CoarseQuantiles(double[] sorted, float[] shares, double total)
    {
        const int FewestRows = 12;
        double below = 0;
        double last = 0;
        for (int i = 0, since = 1; i < sorted.Length - FewestRows; i++, since++)
        {
            below += shares[i] / total;
            if (since >= FewestRows && below - last >= Math.Min(0.125, Math.Min(last, 1 - below)))
            {
                yield return ((sorted[i] + sorted[i + 1]) / 2, below);
                last = below;
                since = 0;
            }
        }
    }

    private static IEnumerable<double> Steps(int count) => Enumerable.Range(0, count + 1).Select(i => i / (double)count);
}
