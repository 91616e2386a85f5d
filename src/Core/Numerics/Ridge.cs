using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace MLNet.TreeFlow;

/// <summary>Weighted least squares on columns of features, factorised once for any number of targets.</summary>
internal sealed class Ridge
{
    private readonly double[][] _features;
    private readonly double[] _weights;
    private readonly Cholesky<double> _factor;

    /// <param name="features">The columns, an intercept among them if one is wanted.</param>
    /// <param name="weights">The rows' weights.</param>
    /// <param name="penalty">The share by which each diagonal entry grows.</param>
    public Ridge(double[][] features, double[] weights, double penalty)
    {
        _features = features;
        _weights = weights;
        Matrix<double> gram = Matrix<double>.Build.Dense(features.Length, features.Length);
        var weighted = new double[weights.Length];
        for (int a = 0; a < features.Length; a++)
        {
            TensorPrimitives.Multiply(features[a], weights, weighted);
            for (int b = 0; b <= a; b++)
                gram[a, b] = gram[b, a] = TensorPrimitives.Dot(weighted, features[b]);
            gram[a, a] = gram[a, a] > 0 ? gram[a, a] * (1 + penalty) : 1;
        }

        _factor = gram.Cholesky();
    }

    /// <summary>Returns the coefficients, and writes the fitted values.</summary>
    public double[] Solve(double[] target, double[] fitted)
    {
        TensorPrimitives.Multiply(target, _weights, fitted);
        double[] coefficients = _factor.Solve(Vector<double>.Build.Dense(_features.Length, a => TensorPrimitives.Dot(fitted, _features[a]))).ToArray();
        Array.Clear(fitted);
        for (int a = 0; a < _features.Length; a++)
            TensorPrimitives.MultiplyAdd(_features[a], coefficients[a], fitted, fitted);
        return coefficients;
    }
}
