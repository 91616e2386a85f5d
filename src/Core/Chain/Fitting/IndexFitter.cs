using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>
/// Fits a <see cref="BinIndex"/>: a line in the numbers' normal scores and an effect for each category, each fitted in
/// turn to what the other leaves.
/// </summary>
internal static class IndexFitter
{
    /// <summary>The numbers and the categories take this many turns. The index is only a first guess, so it need not settle.</summary>
    private const int Rounds = 3;

    /// <summary>The log-likelihood that a predictor, or one category of it, must gain.</summary>
    private const double LeastGain = 4;

    /// <summary>Categories differ as a whole only if their spread also passes what chance gives by this many of its standard deviations.</summary>
    private const double LeastDeviate = 3;

    /// <summary>The index, and the variance that it leaves.</summary>
    /// <param name="predictors">The predictors.</param>
    /// <param name="rows">The rows to learn from.</param>
    /// <param name="targets">Their normal scores.</param>
    /// <param name="weights">Their weights.</param>
    public static (BinIndex Index, double Variance) Fit(BinnedFeature[] predictors, int[] rows, double[] targets, double[] weights)
    {
        byte[][] cells = Array.ConvertAll(predictors, predictor => Arrays.Gather(predictor.Cells, rows));
        double[][] binWeights = [.. predictors.Select((predictor, p) => SumByBin(cells[p], weights, predictor.Bins.Count))];
        int[] numbers = [.. Enumerable.Range(0, predictors.Length).Where(p => !predictors[p].Bins.IsCategorical)];
        int[] categories = [.. Enumerable.Range(0, predictors.Length).Except(numbers)];
        double[][] scores = Array.ConvertAll(numbers, p => NormalScores(binWeights[p]));
        var line = new SparseFit([.. numbers.Select((p, i) => Spread(scores[i], cells[p]))], weights);

        double[][] effects = Array.ConvertAll(predictors, predictor => new double[predictor.Bins.Count]);
        double[] residuals = [.. targets];
        for (int round = 0; round < (categories.Length > 0 ? Rounds : 1); round++)
        {
            foreach (int p in numbers)
                Add(effects[p], cells[p], 1, residuals);

            double[] coefficients = line.Solve([.. residuals], LeastGain, residuals).Coefficients;
            foreach (var (i, p) in numbers.Index())
                effects[p] = Array.ConvertAll(scores[i], score => score * coefficients[i]);

            foreach (int p in categories)
            {
                Add(effects[p], cells[p], 1, residuals);
                effects[p] = CategoryEffects(cells[p], binWeights[p], residuals, weights);
                Add(effects[p], cells[p], -1, residuals);
            }
        }

        int[] used = [.. Enumerable.Range(0, predictors.Length).Where(p => effects[p].Any(effect => effect != 0))];
        return (new(used, [.. used.Select(p => Array.ConvertAll(effects[p], effect => (float)effect))]), MeanSquare(residuals, weights));
    }

    /// <summary>The normal score of the middle of each bin's share. A missing value's is 0.</summary>
    private static double[] NormalScores(double[] binWeights)
    {
        double total = binWeights.Skip(1).Sum() + 1;
        double below = 0.5;
        var scores = new double[binWeights.Length];
        for (int bin = 1; bin < scores.Length; bin++)
        {
            scores[bin] = Normal.InvCDF(0, 1, (below + (binWeights[bin] / 2)) / total);
            below += binWeights[bin];
        }

        return scores;
    }

    /// <summary>Each category's mean, shrunk by how much the categories differ as a whole, or less where its own rows are clear.</summary>
    private static double[] CategoryEffects(byte[] cells, double[] binWeights, double[] residuals, double[] weights)
    {
        var weighted = new double[residuals.Length];
        TensorPrimitives.Multiply(residuals, weights, weighted);
        double[] sums = SumByBin(cells, weighted, binWeights.Length);
        double total = binWeights.Sum();
        double mean = sums.Sum() / total;
        double[] means = [.. sums.Zip(binWeights, (sum, weight) => weight > 0 ? (sum / weight) - mean : 0)];
        double between = means.Zip(binWeights, (own, weight) => own * own * weight).Sum();
        int freedom = binWeights.Count(weight => weight > 0) - 1;
        double noise = Math.Max((MeanSquare(residuals, weights) * total) - between, 0) / Math.Max(total - freedom - 1, 1);

        // Half the sum of squares between categories is their log-likelihood, of which chance gives a half for each.
        double excess = between - (noise * freedom);
        double spread = excess > noise * ((2 * LeastGain) + (LeastDeviate * Math.Sqrt(2 * freedom))) ? excess / total : 0;
        double clear = 2 * (LeastGain + Math.Log(freedom + 1)) * noise;
        return [.. means.Zip(binWeights, (own, weight) =>
            own == 0 ? 0 : own * Math.Max(spread > 0 ? weight * spread / ((weight * spread) + noise) : 0, 1 - (clear / (own * own * weight))))];
    }

    private static double MeanSquare(double[] values, double[] weights)
    {
        var weighted = new double[values.Length];
        TensorPrimitives.Multiply(values, weights, weighted);
        return TensorPrimitives.Dot<double>(weighted, values) / TensorPrimitives.Sum<double>(weights);
    }

    private static double[] Spread(double[] effects, byte[] cells)
    {
        var values = new double[cells.Length];
        Add(effects, cells, 1, values);
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(double[] effects, byte[] cells, double sign, double[] values)
    {
        for (int i = 0; i < cells.Length; i++)
            values[i] += sign * effects[cells[i]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] SumByBin(byte[] cells, double[] values, int binCount)
    {
        var sums = new double[binCount];
        for (int i = 0; i < cells.Length; i++)
            sums[cells[i]] += values[i];
        return sums;
    }
}
