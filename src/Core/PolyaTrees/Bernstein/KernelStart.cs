using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>The kernel estimate that a Bernstein density starts from, with one row's share left uniform for the tails. Near rows share a kernel.</summary>
/// <param name="centers">The kernels' centres, before the map onto the unit interval.</param>
/// <param name="counts">The rows of each.</param>
/// <param name="bandwidth">Their standard deviation.</param>
internal sealed class KernelStart(double[] centers, double[] counts, double bandwidth)
{
    /// <summary>Rows share a kernel within this share of a bandwidth, or more if that would leave too many.</summary>
    private const double MergedWidth = 0.25;
    private const int MostKernels = 400;

    /// <summary>Rows that are mostly equal keep this bandwidth, and so a finite density.</summary>
    private const double LeastBandwidth = 1e-6;

    /// <summary>
    /// Silverman's rule of thumb: this factor times the spread over the rows' fifth root.
    /// A normal law's quartiles are so many spreads apart.
    /// </summary>
    private const double SilvermanFactor = 0.9;
    private const double QuartileSpreads = 1.34;

    /// <summary>No saved centre or bandwidth is larger, which keeps every density finite.</summary>
    private const double Largest = 1e18;

    /// <summary>These multiples of Silverman's bandwidth are tried. His is too wide wherever there are several peaks.</summary>
    private static readonly double[] Multiples = [1.25, 1, 0.75, 0.55, 0.4];

    private readonly double _rows = counts.Sum();

    public double[] Counts => counts;

    public static KernelStart Fit(double[] units)
    {
        double[] values = [.. units.Select(StudentT2.InverseCumulativeDistribution).Order()];
        double spread = Math.Min(values.StandardDeviation(), SortedArrayStatistics.InterquartileRange(values) / QuartileSpreads);
        double silverman = Math.Max(SilvermanFactor * spread * Math.Pow(values.Length, -0.2), LeastBandwidth);
        return Multiples.Select(multiple => Of(values, multiple * silverman)).MaxBy(start => start.LeftOutLogLikelihood())!;
    }

    public static KernelStart Read(ModelReader reader)
    {
        double[] centers = reader.ReadDoubles(-Largest, Largest);
        double[] counts = reader.ReadDoubles(1, int.MaxValue);
        ModelReader.Require(centers.Length > 0 && counts.Length == centers.Length, "its kernels do not match their weights");
        return new(centers, counts, reader.ReadDouble(LeastBandwidth / 10, Largest));
    }

    /// <summary>The density on the unit interval.</summary>
    public double Density(double unit) => Heights(StudentT2.InverseCumulativeDistribution(unit)) / (_rows + 1);

    public double Cdf(double unit)
    {
        double value = StudentT2.InverseCumulativeDistribution(unit);
        double sum = unit;
        for (int k = 0; k < centers.Length; k++)
            sum += counts[k] * ParametricFamily.Normal.Cdf((value - centers[k]) / bandwidth);
        return Math.Clamp(sum / (_rows + 1), 0, 1);
    }

    /// <summary>Each kernel's own distribution function at a point, and last that of the uniform part.</summary>
    public double[] CdfsOfParts(double unit)
    {
        double value = StudentT2.InverseCumulativeDistribution(unit);
        return [.. centers.Select(center => ParametricFamily.Normal.Cdf((value - center) / bandwidth)), unit];
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(centers);
        writer.Write(counts);
        writer.Write(bandwidth);
    }

    private static KernelStart Of(double[] sorted, double bandwidth)
    {
        for (double width = MergedWidth * bandwidth; ; width *= 2)
        {
            var cells = sorted.GroupBy(value => Math.Floor(value / width)).ToArray();
            if (cells.Length <= MostKernels)
                return new([.. cells.Select(cell => cell.Average())], [.. cells.Select(cell => (double)cell.Count())], Math.Max(bandwidth, width));
        }
    }

    /// <summary>The sum of all rows' kernels at a value, and 1 for the uniform part, as densities on the unit interval.</summary>
    private double Heights(double value)
    {
        double logStretch = StudentT2.DensityLn(value) + Math.Log(bandwidth);
        double sum = 1;
        for (int k = 0; k < centers.Length; k++)
            sum += counts[k] * Math.Exp(ParametricFamily.Normal.DensityLn((value - centers[k]) / bandwidth) - logStretch);
        return sum;
    }

    /// <summary>The height that one row's kernel adds at its own centre.</summary>
    private double OwnHeight(double center) => Math.Exp(ParametricFamily.Normal.DensityLn(0) - StudentT2.DensityLn(center) - Math.Log(bandwidth));

    private double LeftOutLogLikelihood() => centers.Zip(counts, (center, count) => count * Math.Log(Math.Max(1, Heights(center) - OwnHeight(center)))).Sum();
}
