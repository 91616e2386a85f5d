using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>The standard member of each <see cref="ParametricFamily"/>.</summary>
internal static class ParametricFamilies
{
    /// <summary>A fit ends after so many steps, or when one moves the location and scale by less than this share of the scale.</summary>
    private const int MostSteps = 60;
    private const double Tolerance = 1e-6;

    /// <summary>Keeps the scale above 0 when all the values are the same.</summary>
    private const double LeastScale = 1e-9;

    /// <summary>The normal distribution function is tabulated at so many points for each unit, out to where it is within a billionth of 0 and 1.</summary>
    private const int PointsPerUnit = 256;
    private const int TableReach = 6;

    private static readonly double[] NormalTable =
        [.. Enumerable.Range(0, (2 * TableReach * PointsPerUnit) + 2).Select(k => Normal.CDF(0, 1, ((double)k / PointsPerUnit) - TableReach))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double DensityLn(this ParametricFamily family, double z) => family switch
    {
        ParametricFamily.Normal => (-0.5 * z * z) - Constants.LogSqrt2Pi,
        ParametricFamily.Logistic => -Math.Abs(z) - (2 * Math.Log(1 + Math.Exp(-Math.Abs(z)))),
        ParametricFamily.Cauchy => Cauchy.PDFLn(0, 1, z),
        _ => StudentT2.DensityLn(z),
    };

    public static double Cdf(this ParametricFamily family, double z) => family switch
    {
        ParametricFamily.Normal => Normal.CDF(0, 1, z),
        ParametricFamily.Logistic => Logistic.Probability(z),
        ParametricFamily.Cauchy => Cauchy.CDF(0, 1, z),
        _ => StudentT2.CumulativeDistribution(z),
    };

    /// <summary>The distribution function to within a millionth, which finds a place in a tree several times as fast.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double RoughCdf(this ParametricFamily family, double z)
    {
        if (family != ParametricFamily.Normal || !(Math.Abs(z) < TableReach))
            return family.Cdf(z);
        double place = (z + TableReach) * PointsPerUnit;
        int point = (int)place;
        return NormalTable[point] + ((place - point) * (NormalTable[point + 1] - NormalTable[point]));
    }

    /// <summary>The quantile, which stays finite at 0 and 1.</summary>
    public static double Quantile(this ParametricFamily family, double p)
    {
        p = Math.Clamp(p, 1e-15, 1 - 1e-15);
        return family switch
        {
            ParametricFamily.Normal => Normal.InvCDF(0, 1, p),
            ParametricFamily.Logistic => Math.Log(p / (1 - p)),
            ParametricFamily.Cauchy => Cauchy.InvCDF(0, 1, p),
            _ => StudentT2.InverseCumulativeDistribution(p),
        };
    }

    /// <summary>The distance between the quartiles, to about three digits.</summary>
    public static double InterquartileRange(this ParametricFamily family) => Math.Round(2 * family.Quantile(0.75), 2);

    /// <summary>The standard errors, from one observation, of the location in units of the scale and of the log of the scale.</summary>
    public static (double Location, double LogScale) StandardErrors(this ParametricFamily family) => family switch
    {
        ParametricFamily.Normal => (1, Math.Sqrt(0.5)),
        ParametricFamily.Logistic => (Math.Sqrt(3), 3 / Math.Sqrt(3 + (Math.PI * Math.PI))),
        ParametricFamily.Cauchy => (Constants.Sqrt2, Constants.Sqrt2),
        _ => (Math.Sqrt(5.0 / 3), Math.Sqrt(1.25)),
    };

    /// <summary>Maximum likelihood by reweighting, since each family is a scale mixture of normals.</summary>
    public static (double Location, double Scale) Fit(this ParametricFamily family, double[] values)
    {
        double location = 0;
        double scale = 1;
        double change = 1;
        for (int step = 0; step < MostSteps && change > Tolerance && values.Length > 1; step++)
        {
            double total = 0;
            double first = 0;
            double second = 0;
            foreach (double value in values)
            {
                double z = (value - location) / scale;
                double weight = family switch
                {
                    ParametricFamily.Normal => 1,
                    ParametricFamily.Logistic => z == 0 ? 0.5 : Math.Tanh(z / 2) / z,
                    ParametricFamily.Cauchy => 2 / (1 + (z * z)),
                    _ => 3 / (2 + (z * z)),
                };
                total += weight;
                first += weight * z;
                second += weight * z * z;
            }

            double shift = first / total;
            double stretch = Math.Sqrt(Math.Max(second - (first * shift), 0) / values.Length);
            location += shift * scale;
            scale = Math.Max(scale * stretch, LeastScale);
            change = Math.Abs(shift) + Math.Abs(stretch - 1);
        }

        return (location, scale);
    }

    /// <summary>Both tails. Every family is symmetric, so the smaller is always a lower one.</summary>
    public static Tails TailsAt(this ParametricFamily family, double z)
    {
        double smaller = double.IsInfinity(z) ? 0 : family.Cdf(-Math.Abs(z));
        return z > 0 ? new(1 - smaller, smaller) : new(smaller, 1 - smaller);
    }
}
