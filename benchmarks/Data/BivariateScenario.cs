using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The laws of Wang, Awaya and Ma (2024), Appendix F: a point in the plane, given one feature x that is uniform from −1 to 1.</summary>
internal abstract class BivariateScenario
{
    public static OrderedDictionary<string, BivariateScenario> ByName { get; } = new()
    {
        ["squares"] = new Squares(),
        ["half-gaussian"] = new HalfGaussian(),
        ["gaussian-stick"] = new GaussianStick(),
        ["elastic-ring"] = new ElasticRing(),
    };

    /// <summary>Rows of x, y₁ and y₂.</summary>
    public double[][] Sample(int count, Random random) =>
    [
        .. Enumerable.Range(0, count).Select(_ =>
        {
            double x = ContinuousUniform.Sample(random, -1, 1);
            var (y1, y2) = Draw(x, random);
            return new[] { x, y1, y2 };
        }),
    ];

    public double DensityLn(double[] row) => Math.Log(Density(row[0], row[1], row[2]));

    /// <summary>The integral of the density at one x, by the midpoint rule over a square that holds practically all of it.</summary>
    public double Integral(double x)
    {
        const double Reach = 10, Step = 0.025;
        double[] grid = [.. Enumerable.Range(0, (int)(2 * Reach / Step)).Select(i => (i + 0.5) * Step - Reach)];
        return grid.Sum(y1 => grid.Sum(y2 => Density(x, y1, y2))) * Step * Step;
    }

    protected abstract (double Y1, double Y2) Draw(double x, Random random);

    protected abstract double Density(double x, double y1, double y2);

    /// <summary>An even mixture of two squares that slide toward each other as x grows.</summary>
    private sealed class Squares : BivariateScenario
    {
        private const double Side = 4;

        protected override (double, double) Draw(double x, Random random)
        {
            double corner = Corners(x)[random.Next(2)];
            return (corner + Side * random.NextDouble(), corner + Side * random.NextDouble());
        }

        protected override double Density(double x, double y1, double y2) =>
            Corners(x).Average(corner => ContinuousUniform.PDF(corner, corner + Side, y1) * ContinuousUniform.PDF(corner, corner + Side, y2));

        private static double[] Corners(double x) => [x - 5, 1 - x];
    }

    /// <summary>A fixed law, turned by an angle that depends on x. Turning keeps areas, so there is no Jacobian.</summary>
    private abstract class Turned(Func<double, double> angle) : BivariateScenario
    {
        protected sealed override (double, double) Draw(double x, Random random) => Turn(DrawUpright(random), angle(x));

        protected sealed override double Density(double x, double y1, double y2) => UprightDensity(Turn((y1, y2), -angle(x)));

        protected abstract (double A, double B) DrawUpright(Random random);

        protected abstract double UprightDensity((double A, double B) point);

        private static (double, double) Turn((double A, double B) point, double by)
        {
            var (sin, cos) = Math.SinCos(by);
            return (point.A * cos - point.B * sin, point.A * sin + point.B * cos);
        }
    }

    /// <summary>The 2 of the paper's N(0, 2) is read as the standard deviation. A gap in log-density does not depend on the scale.</summary>
    private sealed class HalfGaussian() : Turned(x => x * Math.PI)
    {
        private const double Deviation = 2;

        protected override (double, double) DrawUpright(Random random) => (Math.Abs(Normal.Sample(random, 0, Deviation)), Normal.Sample(random, 0, Deviation));

        protected override double UprightDensity((double A, double B) point) =>
            point.A < 0 ? 0 : 2 * Normal.PDF(0, Deviation, point.A) * Normal.PDF(0, Deviation, point.B);
    }

    private sealed class GaussianStick() : Turned(x => (x - 0.75) / 2 * Math.PI)
    {
        private const double HalfLength = 6;

        protected override (double, double) DrawUpright(Random random) => (Normal.Sample(random, 0, 1), ContinuousUniform.Sample(random, -HalfLength, HalfLength));

        protected override double UprightDensity((double A, double B) point) => Normal.PDF(0, 1, point.A) * ContinuousUniform.PDF(-HalfLength, HalfLength, point.B);
    }

    /// <summary>A uniform angle θ on one of a family of nested ellipses, chosen by a uniform offset d.</summary>
    private sealed class ElasticRing : BivariateScenario
    {
        private const double Thickness = 2;

        protected override (double, double) Draw(double x, Random random)
        {
            var (a, b) = SemiAxes(x, Thickness * random.NextDouble());
            var (sin, cos) = Math.SinCos(Math.Tau * random.NextDouble());
            return (a * cos, b * sin);
        }

        protected override double Density(double x, double y1, double y2)
        {
            // Falls as d grows, and is zero on the one ellipse through the point.
            double Outside(double d)
            {
                var (a, b) = SemiAxes(x, d);
                return y1 * y1 / (a * a) + y2 * y2 / (b * b) - 1;
            }

            if (Outside(0) < 0 || Outside(Thickness) > 0)
                return 0;

            // The Jacobian of (d, θ) → (y₁, y₂) is b cos²θ + a sin²θ.
            var (a, b) = SemiAxes(x, Brent.FindRoot(Outside, 0, Thickness));
            var (cos, sin) = (y1 / a, y2 / b);
            return 1 / (Thickness * Math.Tau * (b * cos * cos + a * sin * sin));
        }

        private static (double A, double B) SemiAxes(double x, double d) => (4 + 2 * x + d, 4 - 2 * x + d);
    }
}
