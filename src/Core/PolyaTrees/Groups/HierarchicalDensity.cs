using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// The posterior of a hierarchical Pólya tree. A group's density is worked out along one branch when it is asked for, since
/// a table of every group in every cell would be large. Only the counts and β are saved; the posterior is found again on loading.
/// </summary>
internal sealed class HierarchicalDensity : UnitDensity
{
    private readonly GroupCells _cells;
    private readonly GroupPrior _prior;
    private readonly int _states;
    private readonly TreePosterior _posterior;
    private readonly double[] _dispersions;

    // Both by node. Nodes with the same counts share one posterior.
    private readonly GroupNode[] _nodes;
    private readonly double[][] _transitions;

    public HierarchicalDensity(GroupCells cells, GroupPrior prior, TrainingContext? context = null)
    {
        _cells = cells;
        _prior = prior;
        _states = prior.Chain.States;
        List<(int Left, int Right)>[] counts = cells.CountsByNode();
        _nodes = FitNodes(counts, prior, context);

        // Empty boxes are in the tree too, because groups vary there as well. Boxes are numbered from the last node back.
        var tree = new CountTree();
        for (int node = cells.CellCount - 1; node > 0; node--)
        {
            int depth = int.Log2(node);
            var split = new BoxSplit(depth % cells.Dimensions, double.NaN, 0.5, Box(2 * node), Box((2 * node) + 1));
            tree.Add(depth, [split], [counts[node].Sum(pair => pair.Left), counts[node].Sum(pair => pair.Right)]);
        }

        _posterior = new(tree, prior.Chain, BySplit((node, state) => node.LogScores[state]));
        _transitions = new double[cells.CellCount][];
        for (int node = 1; node < _transitions.Length; node++)
        {
            var matrix = new double[_states * _states];
            for (int at = 0; at < matrix.Length; at++)
                matrix[at] = Math.Exp(_posterior.LogTransition(Box(node), at / _states, at % _states));
            _transitions[node] = matrix;
        }

        // Christensen and Ma (2020), Proposition 1: the variance across groups is a new group's mean square less the common density's.
        double[] common = CellMeans((node, state, side) => Math.Abs(side - node.MeanShare(state, 0, 0)));
        double[] squares = CellMeans((node, state, side) => node.MeanSquare(state, side, newGroup: false));
        double[] groupSquares = CellMeans((node, state, side) => node.MeanSquare(state, side, newGroup: true));
        _dispersions = [.. common.Select((mass, cell) => Math.Sqrt(Math.Max(0, groupSquares[cell] - squares[cell])) / mass)];
    }

    public override int Dimensions => _cells.Dimensions;

    public override double LogEvidence => _posterior.LogEvidence;

    public override int GroupCount => _cells.GroupCount;

    public GroupCells Cells => _cells;

    protected override UnitDensityKind Kind => UnitDensityKind.Hierarchical;

    public override double LogDensity(ReadOnlySpan<double> point, int group = Common) => LogMeanDensity(point, point, group);

    public override double LogMeanDensity(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, int group = Common)
    {
        Span<(double, double)> sides = stackalloc (double, double)[Dimensions];
        for (int axis = 0; axis < sides.Length; axis++)
            sides[axis] = (lower[axis], upper[axis]);
        Span<double> arriving = stackalloc double[_states];
        arriving[0] = 1;
        return Math.Log(MeanDensity(_cells.Start(group), arriving, sides));
    }

    public override double Cdf(double unit, int group = Common) => CdfByMeanDensity(unit, group);

    public override double Dispersion(ReadOnlySpan<double> point) => _dispersions[GroupCells.Cell(point, _cells.Depth)];

    public override void Sample(Rng rng, Span<double> point, int group = Common)
    {
        Span<double> arriving = stackalloc double[_states];
        Span<double> left = stackalloc double[_states];
        Span<double> right = stackalloc double[_states];
        Span<double> widths = stackalloc double[Dimensions];
        arriving[0] = 1;
        widths.Fill(1);
        point.Clear();
        for (GroupCells.Visit visit = _cells.Start(group); visit.Depth < _cells.Depth;)
        {
            var halves = Divide(visit, arriving, left, right);
            int side = rng.Choose([TensorPrimitives.Sum<double>(left), TensorPrimitives.Sum<double>(right)]);
            int axis = visit.Depth % Dimensions;
            widths[axis] /= 2;
            point[axis] += side * widths[axis];
            (side == 0 ? left : right).CopyTo(arriving);
            visit = side == 0 ? halves.Left : halves.Right;
        }

        for (int axis = 0; axis < point.Length; axis++)
            point[axis] += widths[axis] * rng.NextDouble();
    }

    public override PiecewiseLinearMap DrawCdf(Rng rng, int group = Common, bool forBand = false)
    {
        List<(double, double)> knots = [];
        void Descend(GroupCells.Visit visit, int parentState, double below, double mass)
        {
            if (visit.Depth == _cells.Depth)
                return;
            int state = rng.Choose(_transitions[visit.Node].AsSpan(parentState * _states, _states));
            var (left, right) = _cells.Halve(visit);
            double start = Math.ScaleB(visit.Node, -visit.Depth) - 1;
            double mostPrecision = forBand ? BandPrecision.Most(start, start + Math.ScaleB(1, -visit.Depth)) : double.PositiveInfinity;
            var (share, precision) = _nodes[visit.Node].Draw(state, rng, mostPrecision);
            if (group != Common && double.IsFinite(precision))
                share = AdaptiveStates.DrawShare(precision, share, _cells.Rows(left), _cells.Rows(right), rng);
            Descend(left, state, below, mass * share);
            knots.Add((Math.ScaleB(right.Node, -right.Depth) - 1, below + (mass * share)));
            Descend(right, state, below + (mass * share), mass * (1 - share));
        }

        Descend(_cells.Start(group), 0, 0, 1);
        return new(knots);
    }

    public static new HierarchicalDensity Read(ModelReader reader) =>
        new(GroupCells.Read(reader), GroupPrior.Standard(reader.ReadDouble(0, TreePrior.MostStickiness)));

    protected override void WriteBody(ModelWriter writer)
    {
        _cells.Write(writer);
        writer.Write(_prior.Stickiness);
    }

    private static GroupNode[] FitNodes(List<(int Left, int Right)>[] counts, GroupPrior prior, TrainingContext? context)
    {
        var sameCounts = EqualityComparer<List<(int, int)>>.Create((a, b) => a!.SequenceEqual(b!), list => list.Aggregate(0, HashCode.Combine));
        int[][] alike = [.. Enumerable.Range(0, counts.Length).GroupBy(node => counts[node], sameCounts).Select(same => same.ToArray())];
        var nodes = new GroupNode[counts.Length];
        context ??= new(0, new PolyaTreeOptions { NumberOfThreads = 1 });
        Action step = context.StartStage("Comparing the groups", alike.Length);
        context.For(alike.Length, i =>
        {
            var fitted = new GroupNode(counts[alike[i][0]], prior);
            Array.ForEach(alike[i], node => nodes[node] = fitted);
            step();
        });
        return nodes;
    }

    private int Box(int node) => node < _cells.CellCount ? _cells.CellCount - 1 - node : CountTree.Leaf;

    private double[] BySplit(Func<GroupNode, int, double> value) =>
        [.. Enumerable.Range(0, (_cells.CellCount - 1) * _states).Select(at => value(_nodes[_cells.CellCount - 1 - (at / _states)], at % _states))];

    /// <summary>For each cell, the posterior mean of a product along its branch, given each factor's mean by node, state and side.</summary>
    private double[] CellMeans(Func<GroupNode, int, int, double> factor)
    {
        double[][] factors = [BySplit((node, state) => factor(node, state, 0)), BySplit((node, state) => factor(node, state, 1))];
        double[] reach = _posterior.Downward(factors[0], factors[1]);
        return [.. Enumerable.Range(_cells.CellCount, _cells.CellCount).Select(leaf =>
            TensorPrimitives.Dot<double>(reach.AsSpan(Box(leaf / 2) * _states, _states), factors[leaf % 2].AsSpan(Box(leaf / 2) * _states, _states)))];
    }

    /// <summary>Parts the mass that reaches a node, by its parent's state, into the mass for each side, by its own.</summary>
    private (GroupCells.Visit Left, GroupCells.Visit Right) Divide(GroupCells.Visit visit, ReadOnlySpan<double> arriving, Span<double> left, Span<double> right)
    {
        var halves = _cells.Halve(visit);
        right.Clear();
        for (int parent = 0; parent < _states; parent++)
            TensorPrimitives.MultiplyAdd(_transitions[visit.Node].AsSpan(parent * _states, _states), arriving[parent], right, right);
        int leftRows = _cells.Rows(halves.Left);
        int rightRows = _cells.Rows(halves.Right);
        for (int state = 0; state < _states; state++)
        {
            left[state] = right[state] * _nodes[visit.Node].MeanShare(state, leftRows, rightRows);
            right[state] -= left[state];
        }

        return halves;
    }

    // The sides of the box that is asked about are rescaled to each node in turn.
    private double MeanDensity(GroupCells.Visit visit, ReadOnlySpan<double> arriving, Span<(double Lower, double Upper)> sides)
    {
        if (visit.Depth == _cells.Depth || !sides.ContainsAnyExcept((0.0, 1.0)))
            return Math.ScaleB(Math.Max(TensorPrimitives.Sum(arriving), double.Epsilon), visit.Depth);
        Span<double> left = stackalloc double[_states];
        Span<double> right = stackalloc double[_states];
        var halves = Divide(visit, arriving, left, right);
        ref var side = ref sides[visit.Depth % Dimensions];
        var (lower, upper) = side;
        double leftShare = lower >= 0.5 ? 0 : upper <= 0.5 ? 1 : (0.5 - lower) / (upper - lower);
        double mean = 0;
        side = (2 * lower, Math.Min(2 * upper, 1));
        mean += leftShare > 0 ? leftShare * MeanDensity(halves.Left, left, sides) : 0;
        side = (Math.Max((2 * lower) - 1, 0), (2 * upper) - 1);
        mean += leftShare < 1 ? (1 - leftShare) * MeanDensity(halves.Right, right, sides) : 0;
        side = (lower, upper);
        return mean;
    }
}
