using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace MLNet.TreeFlow;

/// <summary>
/// A centring law G₀, as the map that makes its rows uniform on the cube. Several columns are joined by whitening their
/// normal scores, so with normal margins it is the multivariate normal.
/// </summary>
internal sealed class Centering
{
    /// <summary>No entry of a saved whitening is larger, which keeps every density finite.</summary>
    private const double LargestEntry = 1e6;

    private readonly double[][] _whitening;
    private readonly double[][] _coloring;
    private readonly double _logDeterminant;

    public Centering(CenteredMargin[] margins, Matrix<double> whitening)
    {
        Margins = margins;
        _whitening = whitening.ToRowArrays();
        _coloring = whitening.Inverse().ToRowArrays();
        _logDeterminant = Math.Log(Math.Abs(whitening.Determinant()));
    }

    public CenteredMargin[] Margins { get; }

    /// <summary>Maps a point in place, and returns the law's log-density at it.</summary>
    public double ToUniform(Span<double> point)
    {
        double sum = 0;
        for (int j = 0; j < point.Length; j++)
        {
            point[j] = Margins[j].Cdf(point[j], out double logDensity);
            sum += logDensity;
        }

        return point.Length == 1 ? sum : sum + _logDeterminant + Mix(_whitening, point);
    }

    public void FromUniform(Span<double> point)
    {
        if (point.Length > 1)
            Mix(_coloring, point);
        for (int j = 0; j < point.Length; j++)
            point[j] = Math.Clamp(Margins[j].Quantile(point[j]), 0, 1);
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(Margins, margin => margin.Write(writer));
        writer.Write([.. _whitening.SelectMany(row => row)]);
    }

    public static Centering Read(ModelReader reader)
    {
        CenteredMargin[] margins = reader.ReadList(() => CenteredMargin.Read(reader));
        double[] entries = reader.ReadDoubles(-LargestEntry, LargestEntry);
        bool isSquare = entries.Length == margins.Length * margins.Length;
        ModelReader.Require(margins.Length is > 0 and <= CenteredPolyaTree.MostColumns && isSquare, "a centring law has the wrong size");
        Matrix<double> whitening = Matrix<double>.Build.DenseOfRowMajor(margins.Length, margins.Length, entries);

        // Whitening a correlation matrix never shrinks a volume.
        ModelReader.Require(Math.Abs(whitening.Determinant()) > 0.5, "a centring law is flat");
        return new(margins, whitening);
    }

    /// <summary>Multiplies a point's normal scores by a matrix, and returns how much their normal log-density rose.</summary>
    private static double Mix(double[][] matrix, Span<double> point)
    {
        Span<double> scores = stackalloc double[point.Length];
        for (int j = 0; j < point.Length; j++)
            scores[j] = ParametricFamily.Normal.Quantile(point[j]);
        double rise = 0;
        for (int j = 0; j < point.Length; j++)
        {
            double mixed = TensorPrimitives.Dot<double>(matrix[j], scores);
            rise += 0.5 * ((scores[j] * scores[j]) - (mixed * mixed));
            point[j] = ParametricFamily.Normal.Cdf(mixed);
        }

        return rise;
    }
}
