using System.Numerics.Tensors;
using MathNet.Numerics.RootFinding;

namespace MLNet.TreeFlow;

/// <summary>A kernel estimate, bent by a polynomial of its own distribution function. Some posterior draws of the polynomial are kept for the bands.</summary>
internal sealed class BernsteinDensity : UnitDensity
{
    /// <summary>The depth of Canale and Dunson (2016), at which the finest kernels are about a sixteenth of the interval wide.</summary>
    private const int Depth = 6;

    /// <summary>The first sweeps are dropped while the chain settles. More of either kind steady the mean, and take longer.</summary>
    private const int WarmingSweeps = 300;
    private const int Sweeps = 1200;

    /// <summary>More draws steady the bands, and make the saved model larger.</summary>
    private const int KeptDraws = 60;

    /// <summary>The points are counted in cells far narrower than any kernel, and so many of them bend the estimate enough.</summary>
    private const int Cells = 256;
    private const int MostRows = 10_000;

    /// <summary>A drawn CDF follows its curve in this many straight pieces.</summary>
    private const int KnotsOfDraw = 256;

    private readonly KernelStart _start;
    private readonly double[] _mean;
    private readonly double[][] _draws;
    private readonly Lazy<double[][]> _partsAtKnots;

    private BernsteinDensity(KernelStart start, double[] mean, double[][] draws, double logEvidence)
    {
        _start = start;
        _mean = mean;
        _draws = draws;
        LogEvidence = logEvidence;
        _partsAtKnots = new(() => [.. Enumerable.Range(1, KnotsOfDraw - 1).Select(knot => start.CdfsOfParts((double)knot / KnotsOfDraw))]);
    }

    public override int Dimensions => 1;

    public override double LogEvidence { get; }

    protected override UnitDensityKind Kind => UnitDensityKind.Bernstein;

    public static BernsteinDensity Fit(double[] units, TrainingContext context)
    {
        var start = KernelStart.Fit(units);
        double[] some = [.. units.Take(MostRows)];
        var cells = some.CountBy(unit => Math.Min((int)(start.Cdf(unit) * Cells), Cells - 1)).Select(cell => ((cell.Key + 0.5) / Cells, cell.Value));
        var chain = new BernsteinChain(cells, Depth, null, new(context.Seed));
        Action done = context.StartStage("Drawing from the posterior", WarmingSweeps + Sweeps);
        List<double[]> draws = [];
        for (int sweep = 0; sweep < WarmingSweeps + Sweeps; sweep++)
        {
            context.ThrowIfCancelled();
            chain.Sweep();
            if (sweep >= WarmingSweeps && sweep % 2 == 0)
                draws.Add(chain.Polynomial);
            done();
        }

        double[] mean = [.. draws[0].Select((_, k) => draws.Average(draw => draw[k]))];
        double[][] kept = [.. draws.Where((_, k) => k % (draws.Count / KeptDraws) == 0)];
        return new(start, mean, kept, units.Length * some.Average(unit => LogDensity(start, mean, unit)));
    }

    public static new BernsteinDensity Read(ModelReader reader)
    {
        double[] ReadPolynomial()
        {
            double[] coefficients = reader.ReadDoubles(0, 1 << Depth);
            ModelReader.Require(coefficients.Length == 1 << Depth && MixtureShares.IsOne(coefficients.Average()), "a polynomial is not a density");
            return coefficients;
        }

        var density = new BernsteinDensity(KernelStart.Read(reader), ReadPolynomial(), reader.ReadList(ReadPolynomial), reader.ReadDouble());
        ModelReader.Require(density._draws.Length > 0, "it has no draws");
        return density;
    }

    public override double LogDensity(ReadOnlySpan<double> point, int group = Common) => LogDensity(_start, _mean, point[0]);

    public override double Cdf(double unit, int group = Common) => BernsteinTree.Cdf(_mean, _start.Cdf(unit));

    public override void Sample(Rng rng, Span<double> point, int group = Common)
    {
        int kernel = rng.Choose(_mean);
        double share = BetaSampler.Draw(rng, kernel + 1, _mean.Length - kernel);
        point[0] = Bisection.FindRoot(unit => (unit <= 0 ? 0 : unit >= 1 ? 1 : _start.Cdf(unit)) - share, 0, 1, accuracy: 1e-10, maxIterations: 200);
    }

    /// <summary>The kernel estimate came from the same rows, so for a band its weights are drawn too, as in the Bayesian bootstrap.</summary>
    public override PiecewiseLinearMap DrawCdf(Rng rng, int group = Common, bool forBand = false)
    {
        double[] weights = [.. _start.Counts.Append(1).Select(count => forBand ? BetaSampler.LogGamma(rng, count) : Math.Log(count))];
        Softmax.Normalize(weights);
        double[] polynomial = _draws[rng.Next(_draws.Length)];
        double Height(double[] parts) => BernsteinTree.Cdf(polynomial, Math.Min(TensorPrimitives.Dot(parts, weights), 1));
        return new(_partsAtKnots.Value.Select((parts, knot) => ((knot + 1.0) / KnotsOfDraw, Height(parts))));
    }

    protected override void WriteBody(ModelWriter writer)
    {
        _start.Write(writer);
        writer.Write(_mean);
        writer.WriteList(_draws, writer.Write);
        writer.Write(LogEvidence);
    }

    private static double LogDensity(KernelStart start, double[] polynomial, double unit) =>
        Math.Log(Math.Max(start.Density(unit) * BernsteinTree.Density(polynomial, start.Cdf(unit)), Tails.Least));
}
