using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>
/// The recursion of Li (2013), sections 3.5 and 4.3. Each row draws a box, by the normal law about the box's middle; each box's
/// covariance and weight follow its rows; and each column's bins are cut again at the quantiles of those weights.
/// </summary>
internal sealed class RecursiveFitter
{
    /// <summary>More bins than this on a line, or on each side of a plane, cost time and add only noise.</summary>
    private const int MostBinsOnLine = 16;
    private const int MostBinsOnSide = 8;

    /// <summary>A round draws boxes for at most so many rows, and the next round takes the next ones.</summary>
    private const int MostRowsOfRound = 5000;

    /// <summary>The first rounds are dropped while the bins settle. More of either kind steady the density, and take longer.</summary>
    private const int WarmingRounds = 60;
    private const int Rounds = 240;

    /// <summary>The rounds that are kept. A line's also make its credible bands.</summary>
    private const int KeptOnLine = 80;
    private const int KeptOnPlane = 20;

    /// <summary>A box leans on the covariance of all boxes as if that came from so many rows, and on an even weight as if from this many in all.</summary>
    private const double PriorRows = 2;

    /// <summary>
    /// Rows beyond so many spreads would drag an outer bin's middle away, and are left to the density's tails if they
    /// are at most this share.
    /// </summary>
    private const double FarSpreads = 6;
    private const double MostFarShare = 0.02;

    /// <summary>The fit is poor if a column's share below some value is off by this, and by the second number over the root of the rows.</summary>
    private const double PoorGap = 0.03;
    private const double ChanceGap = 1;

    private readonly double[][] _all;
    private readonly double[][] _points;
    private readonly Rng _rng;
    private readonly int _side;
    private readonly (double Least, double Most)[] _ranges;
    private readonly MovingBins[] _bins;
    private NormalPart[] _parts;

    public RecursiveFitter(UnitSample sample, Rng rng)
    {
        _rng = rng;
        double[] PointOf(int row) => Array.ConvertAll(sample.Columns, column => StudentT2.InverseCumulativeDistribution(column[row]));
        _all = [.. Enumerable.Range(0, sample.RowCount).Select(PointOf)];
        double[][] near = Array.FindAll(_all, point => Array.TrueForAll(point, value => Math.Abs(value) <= FarSpreads));
        _points = _all.Length - near.Length <= Math.Max(1, MostFarShare * _all.Length) ? near : _all;

        // A line gets about as many bins as the root of the rows. On a plane that root is the units of each side.
        double root = Math.Sqrt(_points.Length);
        _side = sample.Dimensions == 1 ? MovingBins.CountFor(root * MovingBins.UnitsPerBin, MostBinsOnLine) : MovingBins.CountFor(root, MostBinsOnSide);
        double[][] sorted = [.. Enumerable.Range(0, sample.Dimensions).Select(axis => _points.Select(point => point[axis]).Order().ToArray())];
        double[] levels = MovingBins.EvenLevels(_side);
        _ranges = Array.ConvertAll(sorted, values => (values[0], values[^1]));
        _bins = Array.ConvertAll(sorted, values => new MovingBins(Array.ConvertAll(levels, level => SortedArrayStatistics.Quantile(values, level)), levels));

        // The rows are standardised, so this starts each box about as wide as a bin.
        double spread = 2.0 / _side;
        int boxes = IsPlane ? _side * _side : _side;
        _parts = [.. Enumerable.Range(0, boxes).Select(box => new NormalPart(1.0 / boxes, Middle(box, 0), spread, Middle(box, 1), IsPlane ? spread : 1, 0))];
    }

    private bool IsPlane => _bins.Length == 2;

    public RecursiveDensity Fit(TrainingContext context)
    {
        Action done = context.StartStage("Moving the mixture's centres", WarmingRounds + Rounds);
        int stride = Rounds / (IsPlane ? KeptOnPlane : KeptOnLine);
        int count = Math.Min(_points.Length, MostRowsOfRound);
        List<NormalPart[]> kept = [];
        for (int round = 0; round < WarmingRounds + Rounds; round++)
        {
            context.ThrowIfCancelled();
            Step(Enumerable.Range(round * count, count).Select(row => _points[row % _points.Length]));
            if (round >= WarmingRounds && round % stride == 0)
                kept.Add(_parts);
            done();
        }

        if (Enumerable.Range(0, _bins.Length).Any(axis => LargestGap(kept, axis) > PoorGap + (ChanceGap / Math.Sqrt(_points.Length))))
        {
            context.Warn($"{nameof(RecursivePolyaTree)} fits these rows poorly, as it does a very skewed column or far values. "
                + $"Use {nameof(AdaptivePolyaTree)}, or fit the column's logarithm.");
        }

        return RecursiveDensity.Of([.. kept], _all, _all.Length - _points.Length);
    }

    /// <summary>The largest gap between a column's fitted and observed distribution functions, at its percentiles.</summary>
    private double LargestGap(List<NormalPart[]> rounds, int axis)
    {
        double[] sorted = [.. _points.Select(point => point[axis]).Order()];
        double Fitted(double value) => rounds.Average(parts => parts.Sum(part => part.WeightBelow(value, axis)));
        return MovingBins.EvenLevels(100).Max(level => Math.Abs(Fitted(SortedArrayStatistics.Quantile(sorted, level)) - level));
    }

    private int BinOf(int box, int axis) => axis == 0 ? box % _side : box / _side;

    private double Middle(int box, int axis) => axis < _bins.Length ? _bins[axis].Middle(BinOf(box, axis)) : 0;

    private void Step(IEnumerable<double[]> points)
    {
        var scatters = new Scatter[_parts.Length];
        var chances = new double[_parts.Length];
        foreach (double[] point in points)
        {
            for (int box = 0; box < chances.Length; box++)
                chances[box] = _parts[box].LogWeighted(point);
            Softmax.Normalize(chances);
            int drawn = _rng.Choose(chances);
            double x = point[0] - _parts[drawn].X;
            double y = IsPlane ? point[1] - _parts[drawn].Y : 0;
            scatters[drawn] = scatters[drawn].Plus(new(1, x * x, x * y, y * y), 1);
        }

        for (int axis = 0; axis < _bins.Length; axis++)
        {
            var masses = new double[_side];
            foreach (var (box, scatter) in scatters.Index())
                masses[BinOf(box, axis)] += scatter.Rows;
            var (least, most) = _ranges[axis];
            _bins[axis] = _bins[axis].Recut(masses, (_bins[axis].Edges[^2] - _bins[axis].Edges[1]) / (_side * _side), least, most);
        }

        // On a line the new bins are equally likely. On a plane only their sums along each side are, so the boxes keep their weights.
        Scatter all = scatters.Aggregate(default(Scatter), (sum, scatter) => sum.Plus(scatter, 1));
        double ShapeOf(Scatter scatter) => IsPlane ? scatter.Rows + (PriorRows / _parts.Length) : all.Rows / _side;
        double[] weights = Array.ConvertAll(scatters, scatter => BetaSampler.LogGamma(_rng, ShapeOf(scatter)));
        Softmax.Normalize(weights);
        _parts = [.. scatters.Select((scatter, box) => PartOf(box, Math.Max(weights[box], Tails.Least), scatter.Plus(all, PriorRows / all.Rows)))];
    }

    private NormalPart PartOf(int box, double weight, Scatter scatter)
    {
        double Spread(double squares) => Math.Max(Math.Sqrt(Math.Max(squares, 0) / scatter.Rows), NormalPart.LeastSpread);
        double slope = scatter.XX > 0 ? scatter.XY / scatter.XX : 0;
        return new(weight, Middle(box, 0), Spread(scatter.XX), Middle(box, 1), IsPlane ? Spread(scatter.YY - (slope * scatter.XY)) : 1, slope);
    }

    /// <summary>Some rows' sums of products about a box's middle.</summary>
    private readonly record struct Scatter(double Rows, double XX, double XY, double YY)
    {
        public Scatter Plus(Scatter other, double factor) =>
            new(Rows + (factor * other.Rows), XX + (factor * other.XX), XY + (factor * other.XY), YY + (factor * other.YY));
    }
}
