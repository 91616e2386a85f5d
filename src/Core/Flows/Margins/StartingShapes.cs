using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>Trees are slow to learn a smooth curve or a far edge, so a margin's trees start from whichever simple shape fits best.</summary>
internal sealed class StartingShapes
{
    /// <summary>The shapes have few parameters, so a sample is enough to choose among them.</summary>
    private const int MostRows = 4096;

    /// <summary>The scales between the quartiles. A normal law has 1.35, and the heavy-tailed base 1.63.</summary>
    private const double ScalesBetweenQuartiles = 1.5;

    /// <summary>
    /// A scale from the quartiles alone would squeeze a distant cluster against the end of the unit interval. So the rows,
    /// less this share at each end, span at most so many scales.
    /// </summary>
    private const double TailShare = 0.005;
    private const double MostScalesAcross = 100;

    /// <summary>Keeps the scale of a constant sample above 0.</summary>
    private const double LeastScale = 1e-30;

    /// <summary>The log-likelihood that each parameter must gain. Chance alone gains about a half.</summary>
    private const double ChargePerParameter = 1.5;

    /// <summary>The straight pieces that stand for a shape. More follow it closer, and each is saved and searched.</summary>
    private const int BoxPieces = 64;
    private const int BellPieces = 160;

    /// <summary>The pieces of a bell reach this many of its own scales to each side, past each of which lies under 1e-5 of it.</summary>
    private const double NormalReach = 5;
    private const double LogisticReach = 12;

    /// <summary>A piece of the coarse histogram ends once it has this share of the weight, but never has fewer rows than this.</summary>
    private const double CoarseShare = 0.125;
    private const int FewestRowsInPiece = 12;

    private readonly double _center;
    private readonly double _scale;

    /// <summary>The sample in standard units and increasing order, with its weights.</summary>
    private readonly double[] _standard;
    private readonly float[] _weights;
    private readonly double _totalWeight;

    /// <summary>The range of all the rows in standard units, and the mean gap between them, by which a box passes it at each end.</summary>
    private readonly double _least;
    private readonly double _greatest;
    private readonly double _padding;

    /// <summary>About the chance that a new row falls outside that range.</summary>
    private readonly double _outside;

    private StartingShapes(float[] values, float[]? weights)
    {
        int count = Math.Min(values.Length, MostRows);
        float[] sorted = values[..count];
        _weights = weights?[..count] ?? [.. Enumerable.Repeat(1f, count)];
        Array.Sort(sorted, _weights);
        _totalWeight = _weights.Sum(weight => (double)weight);

        double Quantile(double share) => SortedQuantiles.Nearest(sorted, share);
        double byQuartiles = (Quantile(0.75) - Quantile(0.25)) / ScalesBetweenQuartiles;
        double byTails = (Quantile(1 - TailShare) - Quantile(TailShare)) / MostScalesAcross;
        _center = Quantile(0.5);
        _scale = Math.Max(Math.Max(byQuartiles, byTails), LeastScale);

        _standard = Array.ConvertAll(sorted, Standardize);
        _least = Standardize(values.Min());
        _greatest = Standardize(values.Max());
        _padding = (_greatest - _least) / values.Length;
        _outside = 2.0 / (values.Length + 2);
    }

    /// <summary>The margin of two or more values before any tree.</summary>
    public static Margin Choose(float[] values, float[]? weights, MarginStart start)
    {
        var shapes = new StartingShapes(values, weights);
        return new(shapes._center, shapes._scale, start == MarginStart.Box ? shapes.Box() : shapes.Best());
    }

    private static IEnumerable<double> Steps(int count) => Enumerable.Range(0, count + 1).Select(i => i / (double)count);

    private static IEnumerable<double> BellKnots(double reach) => Steps(BellPieces).Select(p => 2 * reach * (p - 0.5));

    private double Standardize(float value) => (value - _center) / _scale;

    private double Mean(Func<double, double> measure) => _standard.Zip(_weights, (x, weight) => measure(x) * weight).Sum() / _totalWeight;

    private PiecewiseLinearMap Best()
    {
        double[] units = Array.ConvertAll(_standard, StudentT2.CumulativeDistribution);
        double LogLikelihood(PiecewiseLinearMap shape)
        {
            double sum = 0;
            for (int i = 0; i < units.Length; i++)
            {
                shape.Apply(units[i], out double logSlope);
                sum += _weights[i] * logSlope;
            }

            return sum;
        }

        (double, double)[] quantiles = [(_least - _padding, 0), .. CoarseQuantiles(), (_greatest + _padding, 1)];
        (PiecewiseLinearMap Map, int Parameters)[] shapes =
        [
            (new([]), 0),
            (NormalBell(), 0),
            (LogisticBell(), 0),
            (Box(), 2),
            (Through(quantiles), quantiles.Length),
        ];
        return shapes.MaxBy(shape => LogLikelihood(shape.Map) - (ChargePerParameter * shape.Parameters)).Map;
    }

    private PiecewiseLinearMap Box()
    {
        double width = _greatest - _least + (2 * _padding);
        return Through(Steps(BoxPieces).Select(p => (_least - _padding + (p * width), p)));
    }

    private PiecewiseLinearMap NormalBell()
    {
        double mean = Mean(x => x);
        double deviation = Math.Sqrt(Mean(x => (x - mean) * (x - mean)));
        return Through(BellKnots(NormalReach).Select(z => (mean + (z * deviation), Normal.CDF(0, 1, z))));
    }

    private PiecewiseLinearMap LogisticBell()
    {
        // A logistic law's mean distance from its middle is log 4 scales.
        double spread = Mean(Math.Abs) / Math.Log(4);
        return Through(BellKnots(LogisticReach).Select(z => (z * spread, Logistic.Probability(z))));
    }

    // Even steps in the middle, and halving steps into each tail while a step still holds some rows.
    private IEnumerable<(double Standard, double Cdf)> CoarseQuantiles()
    {
        double below = 0;
        double last = 0;
        for (int i = 0, since = 1; i < _standard.Length - FewestRowsInPiece; i++, since++)
        {
            below += _weights[i] / _totalWeight;
            if (since >= FewestRowsInPiece && below - last >= Math.Min(CoarseShare, Math.Min(last, 1 - below)))
            {
                yield return ((_standard[i] + _standard[i + 1]) / 2, below);
                last = below;
                since = 0;
            }
        }
    }

    // Every shape keeps a little of the heavy-tailed base, so that its density is positive on the whole line.
    private PiecewiseLinearMap Through(IEnumerable<(double Standard, double Cdf)> points) => new(points.Select(point =>
    {
        double ofBase = StudentT2.CumulativeDistribution(point.Standard);
        return (ofBase, ((1 - _outside) * point.Cdf) + (_outside * ofBase));
    }));
}
