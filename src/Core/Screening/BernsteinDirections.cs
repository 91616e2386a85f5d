using MathNet.Numerics.LinearAlgebra;

namespace MLNet.TreeFlow;

/// <summary>
/// The ways in which a multiscale Bernstein density of some depth strays from the uniform: orthonormal functions, each with
/// its prior variance.
/// </summary>
internal sealed class BernsteinDirections
{
    /// <summary>The mean scale of the prior. Its root never stops, as in the test of Canale and Dunson (2016).</summary>
    public const double MeanScale = 2;

    /// <summary>The prior's covariance is that of so many draws, which fixes its variances to about 3%.</summary>
    private const int Draws = 2000;

    /// <summary>Each function is held on a grid of so many equal steps.</summary>
    private const int Points = 128;

    /// <summary>A direction with less variance than this would show only in over a million rows.</summary>
    private const double LeastVariance = 1e-6;

    // By direction, its integral from 0 to each of the grid's edges.
    private readonly double[][] _integrals;

    public BernsteinDirections(int depth)
    {
        var rng = new Rng(depth);
        var weights = new double[2 << depth];
        Matrix<double> deviations = Matrix<double>.Build.DenseOfRowArrays(Enumerable.Range(0, Draws).Select(_ =>
        {
            BernsteinTree.DrawWeights(new double[weights.Length], MeanScale, rootStops: false, rng, weights);
            return Array.ConvertAll(BernsteinTree.ToPolynomial(weights), coefficient => coefficient - 1);
        }));

        // The prior is the same from right to left, and so is its covariance once each draw has its mirror image.
        Matrix<double> covariance = deviations.TransposeThisAndMultiply(deviations) / Draws;
        int size = covariance.RowCount;
        double Mirrored(int a, int b) => covariance[size - 1 - a, size - 1 - b];
        Matrix<double> symmetric = Matrix<double>.Build.Dense(size, size, (a, b) => (covariance[a, b] + Mirrored(a, b)) / 2);
        Matrix<double> basis = Matrix<double>.Build.DenseOfRowArrays(Enumerable.Range(0, Points).Select(k =>
        {
            var binomials = new double[1 << depth];
            BernsteinTree.Binomials((k + 0.5) / Points, binomials);
            return binomials;
        }));
        var axes = (basis * symmetric * basis.Transpose() / Points).Evd(Symmetricity.Symmetric);
        int[] kept = [.. Enumerable.Range(0, Points).Where(j => axes.D[j, j] > LeastVariance)];
        Variances = Array.ConvertAll(kept, j => axes.D[j, j]);
        double IntegralTo(int edge, int j) => axes.EigenVectors.Column(j).Take(edge).Sum() / Math.Sqrt(Points);
        _integrals = Array.ConvertAll(kept, j => Enumerable.Range(0, Points + 1).Select(edge => IntegralTo(edge, j)).ToArray());
    }

    public double[] Variances { get; }

    /// <summary>Writes each function's mean over a stretch of ranks, which is how a tie is scored.</summary>
    public void MeansBetween(double from, double to, Span<double> means)
    {
        for (int j = 0; j < means.Length; j++)
            means[j] = to > from ? (Integral(_integrals[j], to) - Integral(_integrals[j], from)) / (to - from) : 0;
    }

    private static double Integral(double[] integrals, double rank)
    {
        int edge = Math.Min((int)(rank * Points), Points - 1);
        return double.Lerp(integrals[edge], integrals[edge + 1], (rank * Points) - edge);
    }
}
