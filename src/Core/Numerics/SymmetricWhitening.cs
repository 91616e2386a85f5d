using MathNet.Numerics.LinearAlgebra;

namespace MLNet.TreeFlow;

/// <summary>The symmetric inverse root of a covariance matrix. It makes columns uncorrelated, and does not depend on their order.</summary>
internal static class SymmetricWhitening
{
    /// <summary>Returns the matrix row by row.</summary>
    /// <param name="size">The number of columns.</param>
    /// <param name="covarianceAt">The covariance of two of them.</param>
    /// <param name="floor">Added to the variance in every direction. It may be 0 only if none has a variance of 0.</param>
    public static double[][] Of(int size, Func<int, int, double> covarianceAt, double floor)
    {
        var axes = Matrix<double>.Build.Dense(size, size, covarianceAt).Evd(Symmetricity.Symmetric);
        double[][] vectors = axes.EigenVectors.ToRowArrays();

        // Rounding can leave a variance just below 0.
        double[] scales = [.. axes.D.Diagonal().Select(variance => 1 / Math.Sqrt(Math.Abs(variance) + floor))];

        // MathNet's own product starts threads for a large matrix, whatever the options allow.
        double Entry(double[] row, double[] column)
        {
            double sum = 0;
            for (int axis = 0; axis < size; axis++)
                sum += row[axis] * scales[axis] * column[axis];
            return sum;
        }

        return Array.ConvertAll(vectors, row => Array.ConvertAll(vectors, column => Entry(row, column)));
    }
}
