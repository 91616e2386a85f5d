using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Weighted least squares on columns of features, factorised once for any number of targets.</summary>
internal sealed class Ridge
{
    private readonly double[][] _features;
    private readonly double[] _weights;
    private readonly CholeskyFactor _factor;

    /// <param name="features">The columns, an intercept among them if one is wanted.</param>
    /// <param name="weights">The rows' weights.</param>
    /// <param name="penalty">The share by which each diagonal entry grows.</param>
    public Ridge(double[][] features, double[] weights, double penalty)
    {
        _features = features;
        _weights = weights;
        var products = new double[features.Length, features.Length];
        var weighted = new double[weights.Length];
        for (int a = 0; a < features.Length; a++)
        {
            TensorPrimitives.Multiply(features[a], weights, weighted);
            for (int b = 0; b <= a; b++)
                products[a, b] = TensorPrimitives.Dot(weighted, features[b]);
        }

        // A column of zeros gets a coefficient of 0 from any positive entry.
        _factor = Factor(features.Length, (a, b) => products[a, b], square => square > 0 ? square * (1 + penalty) : 1);
    }

    /// <summary>Factorises the penalised normal equations. Solving them turns the features' products with a target into coefficients.</summary>
    /// <param name="count">The number of features.</param>
    /// <param name="productOf">The sum of products, or the covariance, of a feature and one that is not after it.</param>
    /// <param name="penalize">Raises a feature's product with itself.</param>
    public static CholeskyFactor Factor(int count, Func<int, int, double> productOf, Func<double, double> penalize) =>
        new(count, (a, b) => a == b ? penalize(productOf(a, a)) : productOf(a, b));

    /// <summary>Returns the coefficients, and writes the fitted values.</summary>
    public double[] Solve(double[] target, double[] fitted)
    {
        TensorPrimitives.Multiply(target, _weights, fitted);
        double[] coefficients = Array.ConvertAll(_features, feature => TensorPrimitives.Dot(fitted, feature));
        _factor.Solve(coefficients);
        Array.Clear(fitted);
        for (int a = 0; a < _features.Length; a++)
            TensorPrimitives.MultiplyAdd(_features[a], coefficients[a], fitted, fitted);
        return coefficients;
    }
}
