namespace MLNet.TreeFlow.Core.Tests;

/// <summary>Seeded tables, and fits on them.</summary>
internal static class Synthetic
{
    public static double[][] Draw(int count, Func<Rng, double[]> row, int seed = 1)
    {
        var rng = new Rng(seed);
        return [.. Enumerable.Range(0, count).Select(_ => row(rng))];
    }

    public static TrainingContext Context(TrainingOptions options) => new(options.Seed ?? 1, options);

    public static TreeFlowModel FitFlow(double[][] rows, TreeFlowOptions options = null, double[] weights = null)
    {
        options ??= new();
        return DensityTrainer.Fit(Table.FromRows(rows, weights), options, Context(options));
    }

    public static double[][] Sample(TreeFlowModel model, int count)
    {
        var values = new double[count * model.SlotCount];
        model.Sample(1, 0, values);
        return [.. values.Chunk(model.SlotCount)];
    }

    /// <summary>A curved, skewed pair, on which both the layer and the trees have work to do.</summary>
    public static double[] Banana(Rng rng)
    {
        double x = rng.NextNormal();
        return [x, (x * x) + (0.2 * rng.NextNormal()) + (x > 0.5 && rng.NextDouble() < 0.3 ? 1 : 0)];
    }

    /// <summary>Points and widths for the midpoint rule on the whole line, through x = centre + scale × tan(t).</summary>
    public static (double X, double Width)[] WholeLine(int count, double center = 0, double scale = 1) =>
        [.. Enumerable.Range(0, count).Select(i => Math.PI * (((i + 0.5) / count) - 0.5))
            .Select(t => (center + (scale * Math.Tan(t)), scale * Math.PI / count / Math.Pow(Math.Cos(t), 2)))];
}
