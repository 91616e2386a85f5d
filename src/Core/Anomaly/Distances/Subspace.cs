using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace MLNet.TreeFlow;

/// <summary>
/// The few directions along which the rows of a wide table mostly vary.
/// What a row has outside them is what the table's factors cannot explain.
/// </summary>
/// <param name="Mean">The mean of each number.</param>
/// <param name="Axes">The orthonormal directions: for each number in turn, its part in each of them.</param>
internal sealed record Subspace(float[] Mean, float[] Axes)
{
    /// <summary>In a narrower table the checks on each cell find the same relations, and name the cell.</summary>
    public const int FewestNumbers = 64;

    /// <summary>Spare directions cost little: each takes only one column's worth of noise out of the residual.</summary>
    private const int MostRank = 32;
    private const int RowsPerDirection = 4;
    private const int MostRows = 1024;
    private const int Iterations = 3;

    /// <summary>A training value counts as at most this many deviations out, or a wild one would get a direction of its own.</summary>
    private const float WildValue = 10;

    private int Rank => Axes.Length / Mean.Length;

    /// <summary>Subspace iteration from random directions (Halko, Martinsson and Tropp 2011, §4.5).</summary>
    public static Subspace Fit(DetectorRows rows, int half, Coordinates coordinates, Rng rng)
    {
        float[][] points = coordinates.Place(rows, [.. rows.SampleOf(half).Take(MostRows)]);
        int width = coordinates.NumberCount;
        int rank = Math.Min(MostRank, points.Length / RowsPerDirection);
        float Tame(float value) => Math.Clamp(value, -WildValue, WildValue);
        float[] mean = [.. Enumerable.Range(0, width).Select(axis => points.Select(point => Tame(point[axis])).DefaultIfEmpty().Average())];
        float[] centered = [.. points.SelectMany(point => mean.Select((middle, axis) => Tame(point[axis]) - middle))];
        float[] axes = [.. Enumerable.Range(0, width * rank).Select(_ => (float)rng.NextNormal())];
        var projections = new float[points.Length * rank];
        for (int iteration = 0; iteration < Iterations && rank > 0; iteration++)
        {
            MatrixProduct.Multiply(centered, width, 1, axes, points.Length, width, rank, projections);
            MatrixProduct.Multiply(centered, 1, width, projections, width, points.Length, rank, axes);
            Matrix<double> spanned = Matrix<double>.Build.Dense(width, rank, (axis, direction) => axes[(axis * rank) + direction]);
            axes = Array.ConvertAll(spanned.QR(QRMethod.Thin).Q.ToRowMajorArray(), part => (float)part);
        }

        return new(mean, axes);
    }

    /// <summary>
    /// A point's distance from the subspace, over the root of its length within it.
    /// Strong factors leave more unexplained, though less than in proportion.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Departure(ReadOnlySpan<float> point)
    {
        Span<float> projection = stackalloc float[Rank];
        projection.Clear();
        double square = 0;
        for (int axis = 0; axis < Mean.Length; axis++)
        {
            float centered = point[axis] - Mean[axis];
            square += (double)centered * centered;
            TensorPrimitives.FusedMultiplyAdd(Axes.AsSpan(axis * projection.Length, projection.Length), centered, projection, projection);
        }

        double within = 0;
        foreach (float along in projection)
            within += (double)along * along;

        // Noise alone puts about one deviation along each direction.
        return Math.Sqrt(Math.Max(square - within, 0) / Math.Sqrt(within + projection.Length + 1));
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Mean);
        writer.Write(Axes);
    }

    public static Subspace Read(ModelReader reader, int width)
    {
        var subspace = new Subspace(reader.ReadSingles(-2 * WildValue, 2 * WildValue), reader.ReadSingles(-2, 2));
        bool fits = width > 0 && subspace.Mean.Length == width && subspace.Axes.Length % width == 0 && subspace.Rank <= MostRank;
        ModelReader.Require(fits, "its directions do not match its columns");
        return subspace;
    }
}
