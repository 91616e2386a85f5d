using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Bayes factors for a change in a cluster, from statistics that are chi-square where there is none.</summary>
internal static class ChangeEvidence
{
    /// <summary>A change's variance is so many times its estimate's: one that can just be seen, or a plain one.</summary>
    private static readonly double[] Sizes = [5, 50];

    public static double LogBayesFactor(double chiSquare, int freedom) =>
        Softmax.LogMean([.. Sizes.Select(size => (Math.Max(chiSquare, 0) * size / (1 + size) / 2) - (freedom * Math.Log(1 + size) / 2))]);

    /// <summary>
    /// The evidence that any one cluster has changed its size or its place. It compares the samples' mean scores under a mixture that was fitted
    /// to both as one, with the scores' own variances, so it holds even where the clusters are not normal.
    /// </summary>
    public static double OfAny(PerturbedMixture pooled, ClusterRows rows)
    {
        int count = pooled.Components.Length;
        double[][][] chances = [.. rows.Samples.Select((own, sample) => Array.ConvertAll(own, row => ChancesOf(pooled, row, sample)))];
        List<double> logs = [];
        foreach (var (k, component) in pooled.Components.Index())
        {
            if (count > 1)
                logs.Add(LogBayesFactor(Hotelling(rows, 1, (sample, row) => [chances[sample][row][k]]), 1));
            double[] Pull(int sample, int row) =>
                [.. rows.Samples[sample][row].Zip(component.Means[0], (value, mean) => chances[sample][row][k] * (value - mean))];
            logs.Add(LogBayesFactor(Hotelling(rows, rows.Width, Pull), rows.Width));
        }

        return Softmax.LogMean([.. logs]);
    }

    private static double[] ChancesOf(PerturbedMixture mixture, double[] row, int sample)
    {
        var chances = new double[mixture.Components.Length];
        mixture.Assign(row, sample, chances);
        return chances;
    }

    /// <summary>The squared distance between the samples' mean scores, in units of its spread over all ways to deal the rows into two samples.</summary>
    private static double Hotelling(ClusterRows rows, int width, Func<int, int, double[]> scoreOf)
    {
        // Added to the variances, this keeps a column that is constant within a cluster from dividing rounding by rounding.
        const double Ridge = 1e-9;
        RowSums[] sums = [new(width), new(width)];
        foreach (var (sample, own) in rows.Samples.Index())
        {
            for (int row = 0; row < own.Length; row++)
                sums[sample].Add(scoreOf(sample, row), 1);
        }

        double[] mean = [.. Enumerable.Range(0, width).Select(j => double.Lerp(sums[0].Mean(j), sums[1].Mean(j), sums[1].Weight / rows.Count))];
        double[] gap = [.. mean.Select((_, j) => sums[1].Mean(j) - sums[0].Mean(j))];
        double Covariance(int a, int b) => (sums[0].Scatter(a, b, mean) + sums[1].Scatter(a, b, mean)) / (rows.Count - 1);
        new CholeskyFactor(width, (a, b) => Covariance(a, b) + (a == b ? Ridge : 0)).SolveLower(gap);
        return TensorPrimitives.SumOfSquares(gap) * sums[0].Weight * sums[1].Weight / rows.Count;
    }
}
