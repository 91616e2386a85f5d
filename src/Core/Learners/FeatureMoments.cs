using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace MLNet.TreeFlow;

/// <summary>The weighted means and covariance of a sample's features, and the linear fits that follow from them.</summary>
internal sealed class FeatureMoments
{
    private readonly Matrix<double> _covariance;
    private readonly Vector<double> _withLabel;
    private readonly double _labelMean;

    public FeatureMoments(Folds.Sample sample)
    {
        int width = sample.X.Width;
        double total = sample.Weights.Sum(weight => (double)weight);
        double[] row = new double[width], withLabel = new double[width], products = new double[width * width];
        (Means, _labelMean) = (new double[width], sample.Mean);
        for (int i = 0; i < sample.Y.Length; i++)
        {
            TensorPrimitives.ConvertChecked<float, double>(sample.X.Row(i), row);
            double share = sample.Weights[i] / total;
            TensorPrimitives.MultiplyAdd(row, share, Means, Means);
            TensorPrimitives.MultiplyAdd(row, share * (sample.Y[i] - _labelMean), withLabel, withLabel);
            for (int j = 0; j < width; j++)
            {
                if (row[j] != 0)
                    TensorPrimitives.MultiplyAdd(row, share * row[j], products.AsSpan(j * width, width), products.AsSpan(j * width, width));
            }
        }

        _covariance = Matrix<double>.Build.Dense(width, width, (a, b) => products[(Math.Min(a, b) * width) + Math.Max(a, b)] - (Means[a] * Means[b]));
        _withLabel = Vector<double>.Build.Dense(withLabel);
    }

    public double[] Means { get; }

    /// <summary>The least-squares fit, with a penalty added to each feature's variance.</summary>
    public LinearPredictor Regress(double penalty)
    {
        Vector<double> slopes = (_covariance + (penalty * Matrix<double>.Build.DenseIdentity(Means.Length))).Cholesky().Solve(_withLabel);
        return new([.. Enumerable.Range(0, Means.Length)], [.. slopes.Select(slope => (float)slope)], (float)(_labelMean - slopes.Zip(Means, (slope, mean) => slope * mean).Sum()));
    }

    /// <summary>The symmetric matrix that makes centred features uncorrelated, in all directions with more variance than the floor.</summary>
    public double[][] Whitening(double floor)
    {
        var axes = _covariance.Evd(Symmetricity.Symmetric);
        Matrix<double> scaled = axes.EigenVectors.MapIndexed((_, axis, value) => value / Math.Sqrt(Math.Abs(axes.D[axis, axis]) + floor));
        return scaled.TransposeAndMultiply(axes.EigenVectors).ToRowArrays();
    }
}
