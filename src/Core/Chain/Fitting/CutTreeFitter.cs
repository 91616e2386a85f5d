using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Halves a column's rows again and again, and fits a classifier at each cut, for as long as that gains.</summary>
internal sealed class CutTreeFitter(LinkRows link, FittedLayout fitted, CutPredictors predictors, ChainSettings settings, TrainingContext context)
{
    /// <summary>Numbers are cut no further below this many cuts in a row that gained nothing.</summary>
    private const int MostIdleCuts = 2;

    /// <summary>The log-likelihood below which a cut counts as having gained nothing.</summary>
    private const double LeastGain = 3;

    /// <summary>
    /// A stretch with less than this share of the rows is cut only if the cut above it gained, or if it is a tail, which
    /// is wide for its share.
    /// </summary>
    private const double SmallestShare = 0.005;

    /// <summary>A class below this share of the rows gets a shift of its own at each cut, if it is among the most distinct few.</summary>
    private const double RareShare = 0.03;
    private const int MostRareClasses = 3;

    private readonly FeatureTrust _trust = new([.. predictors.Features.Select(feature => feature.Bins)]);
    private readonly CutRows _rows = new(link, predictors);
    private DistinctClass[] _rareClasses = [];

    /// <summary>The log-likelihood that each predictor's cuts have gained.</summary>
    public double[] TreeGains { get; } = new double[predictors.Features.Length];

    /// <summary>The log-likelihood that the lines in the index have gained.</summary>
    public double LineGain { get; private set; }

    public CutTree? Fit()
    {
        DistinctClass[] distinct = settings.Booster.MostTrees > 0 ? predictors.DistinctClasses(link) : [];
        _rareClasses = [.. distinct.Where(found => found.Share < RareShare).OrderByDescending(found => found.Deviate).Take(MostRareClasses)];
        foreach (DistinctClass found in distinct)
            _trust.Trust(found.Predictor);

        // The first cut does not count as idle: a column whose spread depends on another, but not its middle, shows nothing there.
        return Grow(0..link.Rows.Length, new(0, 1), depth: 0, idleCuts: -1);
    }

    private CutTree? Grow(Range places, ValueBounds stretch, int depth, int idleCuts)
    {
        int first = places.Start.Value;
        int end = places.End.Value;
        if (end - first < settings.FewestRows || link.Units[first] == link.Units[end - 1] || depth == CutTree.MostDepth)
            return null;

        double? seam = Seam(first, end);
        bool isWorthCutting = idleCuts < (end - first >= SmallestShare * link.Rows.Length ? MostIdleCuts : 1);
        bool isLiveTail = IsTail(stretch) && (idleCuts < MostIdleCuts || _trust.TrustsAny);
        if (!(isWorthCutting || isLiveTail || seam is not null || HasLevel(stretch)))
            return null;

        double point = seam ?? link.CutBefore(Middle(first, end));
        _rows.Take(places, stretch, point);
        var (classifier, gain) = Classify(_rows);
        idleCuts = gain >= LeastGain || seam is not null ? Math.Min(idleCuts, 0) : idleCuts + 1;
        int split = link.FirstFrom(point);
        CutTree? left = Grow(first..split, stretch with { Maximum = point }, depth + 1, idleCuts);
        CutTree? right = Grow(split..end, stretch with { Minimum = point }, depth + 1, idleCuts);
        return classifier is null && left is null && right is null ? null : new(point, classifier, left, right);
    }

    /// <summary>The seam among some rows that halves them best, if there is one.</summary>
    private double? Seam(int first, int end) => fitted.Seams.Where(seam => seam > link.Units[first] && seam <= link.Units[end - 1])
        .Cast<double?>().MinBy(seam => Math.Abs((2 * link.FirstFrom(seam!.Value)) - first - end));

    /// <summary>The place nearest the middle at which the value changes.</summary>
    private int Middle(int first, int end)
    {
        int middle = (first + end) / 2;
        int before = link.FirstFrom(link.Units[middle]);
        int after = link.FirstFrom(Math.BitIncrement(link.Units[middle]));
        return before > first && (after == end || middle - before <= after - middle) ? before : after;
    }

    private bool IsTail(ValueBounds stretch) =>
        fitted.Layout.Shape is { Inner: var inner } && (stretch.Contains(inner.Minimum) || stretch.Contains(inner.Maximum));

    private bool HasLevel(ValueBounds stretch) => fitted.Layout.Shape is null || fitted.Layout.LevelPlaces.Any(level => stretch.Contains(level.Middle));

    private (CutClassifier? Classifier, double Gain) Classify(CutRows rows)
    {
        context.ThrowIfCancelled();
        if (rows.Count < settings.FewestRows)
            return (null, 0);

        var line = CutLine.Fit(rows, predictors.ExpectedSlope(rows));
        LineGain += line.Gain;

        using var boosted = rows.ForBoosting();
        using var booster = new HistogramBooster(boosted, settings.Booster with { Trust = _trust }, new(0), context);
        while (booster.Grow() is not null)
            continue;

        TensorPrimitives.Add(TreeGains, booster.Gains, TreeGains);
        List<BinNode[]> trees = [.. booster.Trees];
        foreach (DistinctClass rare in _rareClasses)
        {
            if (rare.Shift(rows, boosted.Table.Feature(rare.Predictor)) is not { } shift)
                continue;

            trees.Add(shift);
            boosted.Add(shift);
        }

        bool isIdle = line == default && trees.Count == 0;
        return (isIdle ? null : new(line.Intercept, line.Slope, trees.Count == 0 ? BinEnsemble.Empty : new(trees)), line.Gain + booster.Gains.Sum());
    }
}
