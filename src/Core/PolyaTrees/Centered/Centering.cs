using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace MLNet.TreeFlow;

/// <summary>One column's member of a family. It reshapes the body's stretch of the unit interval, and leaves the levels alone.</summary>
internal readonly record struct CenteredMargin(ParametricFamily Family, double Start, double Width, double Location, double Scale)
{
    private const double Edge = 1e-15;

    public bool InBody(double unit) => Width > 0 && unit >= Start && unit <= Start + Width;

    /// <summary>The column's standardised value at a point of the body.</summary>
    public double Standard(double unit) => StudentT2.InverseCumulativeDistribution(Math.Max((unit - Start) / Width, Edge));

    public double Cdf(double unit, out double logDensity)
    {
        logDensity = 0;
        if (!InBody(unit))
            return unit;
        double standard = Standard(unit);
        double z = (standard - Location) / Scale;
        logDensity = Family.DensityLn(z) - Math.Log(Scale) - StudentT2.DensityLn(standard);
        return Start + (Width * Family.Cdf(z));
    }

    public double Quantile(double p) =>
        InBody(p) ? Start + (Width * StudentT2.CumulativeDistribution(Location + (Scale * Family.Quantile((p - Start) / Width)))) : p;

    public void Write(ModelWriter writer)
    {
        writer.Write((int)Family);
        foreach (double value in (double[])[Start, Width, Location, Scale])
            writer.Write(value);
    }

    public static CenteredMargin Read(ModelReader reader) =>
        new(reader.ReadEnum<ParametricFamily>(), reader.ReadDouble(0, 1), reader.ReadDouble(0, 1), reader.ReadDouble(-1e12, 1e12), reader.ReadDouble(1e-12, 1e12));
}

/// <summary>
/// A centring law G₀, as the map that makes its rows uniform on the cube. Several columns are joined by whitening their
/// normal scores, so with normal margins it is the multivariate normal.
/// </summary>
internal sealed class Centering
{
    private readonly double[][] _whitening;
    private readonly double[][] _coloring;
    private readonly double _logDeterminant;

    public Centering(CenteredMargin[] margins, Matrix<double> whitening) =>
        (Margins, _whitening, _coloring, _logDeterminant) = (margins, whitening.ToRowArrays(), whitening.Inverse().ToRowArrays(), Math.Log(Math.Abs(whitening.Determinant())));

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
        double[] entries = reader.ReadDoubles(-1e6, 1e6);
        ModelReader.Require(margins.Length is > 0 and <= CenteredPolyaTree.MostColumns && entries.Length == margins.Length * margins.Length, "a centring law has the wrong size");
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
