using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// Hall's kernel, proportional to exp(−½·log²(1 + |z|)) (Merchant 2022, equation 3.2). Its tails are long enough that one
/// outlier cannot dominate a likelihood.
/// </summary>
internal static class HallKernel
{
    /// <summary>The density at 0, which is 1 / (√(8πe)·Φ(1)).</summary>
    public static readonly double Peak = 1 / (Math.Sqrt(8 * Math.PI * Math.E) * MathNet.Numerics.Distributions.Normal.CDF(0, 1, 1));

    // Beyond this distance the density would round to 0, and its log would be infinite.
    private const double LargestDistance = 1e15;

    /// <summary>The factor and the power of the number of rows in the plug-in bandwidth (Merchant 2022, §5.3).</summary>
    private const double PlugInFactor = 0.162;
    private const double PlugInPower = -0.2;

    /// <summary>The density at a distance in bandwidths. It is never 0.</summary>
    public static double Density(double z)
    {
        double log = Math.Log(1 + Math.Min(Math.Abs(z), LargestDistance));
        return Peak * Math.Exp(-0.5 * log * log);
    }

    /// <summary>Writes the kernel's density at (x − centre) / bandwidth for each centre.</summary>
    public static void Density(double x, ReadOnlySpan<double> centers, double bandwidth, Span<double> destination)
    {
        destination = destination[..centers.Length];
        for (int i = 0; i < centers.Length; i++)
            destination[i] = 1 + double.MinNative(Math.Abs(x - centers[i]) / bandwidth, LargestDistance);
        TensorPrimitives.Log(destination, destination);
        foreach (ref double log in destination)
            log *= -0.5 * log;
        TensorPrimitives.Exp(destination, destination);
        TensorPrimitives.Multiply(destination, Peak, destination);
    }

    /// <summary>The plug-in bandwidth 0.162·N^(−1/5)·s of the pooled classes (Merchant 2022, §5.3). It is finite and above 0.</summary>
    public static double Bandwidth(ClassColumn column) => column.Varies ? Bandwidth(ValueCounts.Of(column)) : 1;

    public static double Bandwidth(ValueCounts counts) => PlugInFactor * Math.Pow(Math.Max(counts.Total, 1), PlugInPower) * counts.Spread();
}
