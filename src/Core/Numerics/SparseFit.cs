using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Weighted least squares that takes in features one at a time, while each gains more than chance would.</summary>
internal sealed class SparseFit
{
    /// <summary>A feature is not taken if the others leave less than this share of its variance.</summary>
    private const double LeastNovelty = 1e-6;

    private readonly double[][] _centered;
    private readonly double[] _means;
    private readonly double[] _weights;
    private readonly double _totalWeight;
    private readonly double[,] _gram;

    public SparseFit(double[][] features, double[] weights)
    {
        _weights = weights;
        _totalWeight = TensorPrimitives.Sum<double>(weights);
        _means = Array.ConvertAll(features, feature => TensorPrimitives.Dot<double>(feature, weights) / _totalWeight);
        _centered = [.. features.Select(_ => new double[weights.Length])];
        _gram = new double[features.Length, features.Length];
        var weighted = new double[weights.Length];
        for (int a = 0; a < features.Length; a++)
        {
            TensorPrimitives.Subtract(features[a], _means[a], _centered[a]);
            TensorPrimitives.Multiply(_centered[a], weights, weighted);
            for (int b = 0; b <= a; b++)
            {
                _gram[a, b] = TensorPrimitives.Dot<double>(weighted, _centered[b]);
                _gram[b, a] = _gram[a, b];
            }
        }
    }

    /// <summary>The constant, and each feature's coefficient, which is 0 if it was not taken.</summary>
    /// <param name="target">The values to fit.</param>
    /// <param name="leastGain">The Gaussian log-likelihood that a feature must gain.</param>
    /// <param name="residuals">Receives what the fit leaves of the target.</param>
    public (double Constant, double[] Coefficients) Solve(double[] target, double leastGain, double[] residuals)
    {
        int last = _centered.Length;
        double mean = TensorPrimitives.Dot<double>(target, _weights) / _totalWeight;
        TensorPrimitives.Subtract(target, mean, residuals);
        double[,] table = WithTarget(residuals);
        var isTaken = new bool[last];
        while (Best(table, isTaken, leastGain) is >= 0 and var next)
        {
            Eliminate(table, next);
            isTaken[next] = true;
        }

        double[] coefficients = [.. Enumerable.Range(0, last).Select(feature => isTaken[feature] ? table[feature, last] : 0)];
        for (int feature = 0; feature < last; feature++)
        {
            if (isTaken[feature])
                TensorPrimitives.MultiplyAdd(_centered[feature], -coefficients[feature], residuals, residuals);
        }

        return (mean - coefficients.Zip(_means).Sum(term => term.First * term.Second), coefficients);
    }

    /// <summary>One step of Gauss-Jordan elimination.</summary>
    private static void Eliminate(double[,] table, int pivot)
    {
        int size = table.GetLength(0);
        double scale = 1 / table[pivot, pivot];
        for (int b = 0; b < size; b++)
            table[pivot, b] *= scale;

        for (int a = 0; a < size; a++)
        {
            double factor = a == pivot ? 0 : table[a, pivot];
            for (int b = 0; b < size; b++)
                table[a, b] -= factor * table[pivot, b];
        }
    }

    /// <summary>The sums of products, with the target as one more feature.</summary>
    private double[,] WithTarget(double[] centeredTarget)
    {
        int last = _centered.Length;
        var table = new double[last + 1, last + 1];
        var weighted = new double[_weights.Length];
        TensorPrimitives.Multiply(centeredTarget, _weights, weighted);
        table[last, last] = TensorPrimitives.Dot<double>(weighted, centeredTarget);
        for (int a = 0; a < last; a++)
        {
            table[a, last] = TensorPrimitives.Dot<double>(weighted, _centered[a]);
            table[last, a] = table[a, last];
            for (int b = 0; b < last; b++)
                table[a, b] = _gram[a, b];
        }

        return table;
    }

    private int Best(double[,] table, bool[] isTaken, double leastGain)
    {
        int last = isTaken.Length;
        double most = Math.Max(table[last, last], 0) * (1 - Math.Exp(-2 * leastGain / _totalWeight));
        int best = -1;
        for (int feature = 0; feature < last && table[last, last] > 0; feature++)
        {
            double explained = table[feature, last] * table[feature, last] / table[feature, feature];
            if (isTaken[feature] || !(table[feature, feature] > LeastNovelty * _gram[feature, feature]) || !(explained > most))
                continue;

            most = explained;
            best = feature;
        }

        return best;
    }
}
