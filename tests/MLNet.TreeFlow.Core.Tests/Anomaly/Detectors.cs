namespace MLNet.TreeFlow.Core.Tests;

/// <summary>Fits detectors to rows, and reads their answers.</summary>
internal static class Detectors
{
    public static TreeFlowAnomalyModel Fit(double[][] rows, TreeFlowAnomalyOptions options = null, double[] weights = null) => Fit(Table.FromRows(rows, weights), options);

    public static TreeFlowAnomalyModel Fit(Table table, TreeFlowAnomalyOptions options = null)
    {
        options ??= new();
        return AnomalyTrainer.Fit(table, options, Synthetic.Context(options));
    }

    public static double PValueOf(this TreeFlowAnomalyModel model, params double[] row) => model.PValue(model.Score(row));

    public static double Flagged(this TreeFlowAnomalyModel model, double[][] rows, double rate) => rows.Count(row => model.PValueOf(row) <= rate) / (double)rows.Length;

    /// <summary>The slots, from the largest contribution down.</summary>
    public static int[] Ranking(this TreeFlowAnomalyModel model, params double[] row)
    {
        var contributions = new double[row.Length];
        model.GetContributions(row, contributions);
        Assert.All(contributions, contribution => Assert.InRange(contribution, 0, double.MaxValue));
        return [.. Enumerable.Range(0, row.Length).OrderByDescending(slot => contributions[slot])];
    }

    /// <summary>Standard normal columns, of which the first two have a correlation of 0.96.</summary>
    public static Func<Rng, double[]> PairAmong(int columns) => rng =>
    {
        double[] row = [.. Enumerable.Range(0, columns).Select(_ => rng.NextNormal())];
        row[1] = (0.96 * row[0]) + (0.28 * row[1]);
        return row;
    };
}
