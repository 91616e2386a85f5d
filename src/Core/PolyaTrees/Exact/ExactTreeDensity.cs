namespace MLNet.TreeFlow;

/// <summary>
/// The exact posterior of a tree with midpoint or median cuts. Only the counts and the prior are saved; the two passes
/// run again on loading.
/// </summary>
internal sealed class ExactTreeDensity : UnitDensity
{
    public const int MostDepth = 20;

    private readonly int _depth;
    private readonly bool _midpoints;
    private readonly AdaptiveStates _states;
    private readonly TreePosterior _posterior;
    private readonly BoxMixture _predictive;

    // By split × states + state, filled in as draws need them. Threads that race write equal values.
    private double[]?[]? _precisionWeights;

    public ExactTreeDensity(CountTree tree, TreePrior prior, int dimensions, int depth, bool midpoints)
    {
        Prior = prior;
        Dimensions = dimensions;
        _depth = depth;
        _midpoints = midpoints;
        _states = prior.States();
        var (logScores, meanShares) = _states.Score(tree);
        _posterior = new(tree, prior.Chain(), logScores);
        _predictive = new(tree, _posterior.Masses(meanShares), dimensions);
    }

    public TreePrior Prior { get; }

    public override int Dimensions { get; }

    public override double LogEvidence => _posterior.LogEvidence;

    protected override UnitDensityKind Kind => _midpoints ? UnitDensityKind.Adaptive : UnitDensityKind.Median;

    public override double LogDensity(ReadOnlySpan<double> point, int group = Common) => _predictive.LogDensity(point);

    public override double LogMeanDensity(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, int group = Common) =>
        _predictive.LogMeanDensity(lower, upper);

    public override void Sample(Rng rng, Span<double> point, int group = Common) => _predictive.Sample(rng, point);

    public override double Cdf(double unit, int group = Common) => _predictive.Cdf(unit);

    public override PiecewiseLinearMap DrawCdf(Rng rng, int group = Common, bool forBand = false)
    {
        List<(double, double)> knots = [];
        double below = 0;
        void AddKnot(UnitBox cell, double mass)
        {
            below += mass;
            knots.Add((cell.Upper[0], below));
        }

        DrawCells(rng, AddKnot, forBand);
        return new(knots);
    }

    /// <summary>Draws one density from the posterior, and reports each cell in which it is flat with that cell's mass, left before right.</summary>
    public void DrawCells(Rng rng, Action<UnitBox, double> report, bool forBand = false)
    {
        CountTree tree = _posterior.Tree;
        var cell = new UnitBox(Dimensions);
        void Descend(int box, int parentState, int depth, double mass)
        {
            // Midpoint cuts go on through empty boxes, from the prior; a median needs rows.
            bool empty = box == CountTree.Leaf;
            if (depth == _depth || (empty && !_midpoints))
            {
                report(cell, mass);
                return;
            }

            var (state, split) = empty ? (rng.Choose(_posterior.Chain.Row(depth, parentState)), 0) : _posterior.Draw(box, parentState, rng);
            int axis = empty ? rng.Next(Dimensions) : tree.Splits[split].Axis;
            BoxSplit cut = empty ? new(axis, cell.Middle(axis), 0.5, CountTree.Leaf, CountTree.Leaf) : tree.Splits[split];
            var (left, right) = empty ? (0, 0) : (tree.Total(split, 0), tree.Total(split, 1));
            double[] weights = empty ? _states.PrecisionWeights(state, cut.Share, 0, 0, depth) : PrecisionWeights(split, state, depth);
            double precision = _states.DrawPrecision(state, weights, depth, rng);
            if (forBand)
                precision = Math.Min(precision, BandPrecision.Most(cell.Lower[axis], cell.Upper[axis]));

            // No prior here lets a branch leave the flat state.
            if (double.IsInfinity(precision))
            {
                report(cell, mass);
                return;
            }

            double share = AdaptiveStates.DrawShare(precision, cut.Share, left, right, rng);
            for (int side = 0; side < 2; side++)
            {
                double edge = cell.Keep(axis, side, cut.Cut);
                Descend(cut.Child(side), state, depth + 1, mass * (side == 0 ? share : 1 - share));
                cell.Keep(axis, side, edge);
            }
        }

        Descend(tree.Root, 0, 0, 1);
    }

    public static ExactTreeDensity Read(ModelReader reader, bool midpoints)
    {
        int dimensions = reader.ReadInt32(1, MostDimensions);
        int depth = reader.ReadInt32(1, MostDepth);
        TreePrior prior = TreePrior.Read(reader);
        return new(ExactTreeFormat.Read(reader, dimensions, depth, midpoints), prior, dimensions, depth, midpoints);
    }

    protected override void WriteBody(ModelWriter writer)
    {
        writer.Write(Dimensions);
        writer.Write(_depth);
        Prior.Write(writer);
        ExactTreeFormat.Write(writer, _posterior.Tree, _midpoints);
    }

    private double[] PrecisionWeights(int split, int state, int depth)
    {
        CountTree tree = _posterior.Tree;
        _precisionWeights ??= new double[tree.SplitCount * _states.Count][];
        ref double[]? weights = ref _precisionWeights[(split * _states.Count) + state];
        weights ??= _states.PrecisionWeights(state, tree.Splits[split].Share, tree.Total(split, 0), tree.Total(split, 1), depth);
        return weights;
    }
}
