using System.Numerics;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// A tree-CDF flattened for speed. All the moves on a leaf's path come to one affine map per axis and one log slope.
/// Points are held column by column: axis j of point i is at j × stride + i.
/// </summary>
internal sealed unsafe class TreeMap
{
    /// <summary>The points whose leaves are found, and held on the stack, before any of them is moved.</summary>
    private const int Batch = 64;

    // A leaf's cut is infinite and its left child is itself, so a point that has arrived stays where it is.
    private readonly Fork[] _forks;
    private readonly int[] _leafOfFork;
    private readonly double[] _logSlopes;
    private readonly Move[] _moves;
    private readonly int _movesPerLeaf;
    private readonly int _lastAxis;

    public TreeMap(TreeNode[] nodes)
    {
        int leafCount = (nodes.Length + 1) / 2;
        int next = 0;
        int forks = 1;
        int leaves = 0;
        int pathAxes = 0;
        List<int> axes = [];
        foreach (TreeNode node in nodes)
        {
            if (!node.IsLeaf && !axes.Contains(node.Axis))
                axes.Add(node.Axis);
        }

        _lastAxis = axes.DefaultIfEmpty().Max();
        _movesPerLeaf = Math.Min(axes.Count, Depth(nodes));
        _forks = new Fork[nodes.Length];
        _leafOfFork = new int[nodes.Length];
        _logSlopes = new double[leafCount];
        _moves = new Move[leafCount * _movesPerLeaf];
        var path = new Side[_movesPerLeaf];

        void Visit(int fork, double slope)
        {
            TreeNode node = nodes[next++];
            if (node.IsLeaf)
            {
                _forks[fork] = new(double.PositiveInfinity, Math.Max(nodes[0].Axis, 0), fork);
                _leafOfFork[fork] = leaves;
                _logSlopes[leaves] = Math.Log(slope);
                for (int k = 0; k < _movesPerLeaf; k++)
                    _moves[(leaves * _movesPerLeaf) + k] = k < pathAxes ? path[k].ToMove() : new(1, 0, nodes[0].Axis);
                leaves++;
                return;
            }

            int place = 0;
            int axesBefore = pathAxes;
            int left = forks;
            while (place < pathAxes && path[place].Axis != node.Axis)
                place++;
            if (place == pathAxes)
                path[pathAxes++] = new(node.Axis, 0, 1, 0, 1);
            Side side = path[place];
            double volume = node.LeftVolume;
            double mass = node.LeftMass;
            double cut = side.Low + (volume * side.Width);
            _forks[fork] = new(cut, node.Axis, left);
            forks += 2;
            path[place] = side with { Width = volume * side.Width, ImageWidth = mass * side.ImageWidth };
            Visit(left, slope * mass / volume);
            path[place] = new(node.Axis, cut, (1 - volume) * side.Width, side.ImageLow + (mass * side.ImageWidth), (1 - mass) * side.ImageWidth);
            Visit(left + 1, slope * (1 - mass) / (1 - volume));
            path[place] = side;
            pathAxes = axesBefore;
        }

        Visit(0, 1);
    }

    /// <summary>Moves points, and adds each one's log slope to <paramref name="logSlopes"/> unless that is empty.</summary>
    public void Apply<T>(Span<T> points, int stride, int count, Span<double> logSlopes)
        where T : unmanaged, IFloatingPoint<T> => Run(points, stride, count, logSlopes, _movesPerLeaf);

    /// <summary>Adds each point's log slope to <paramref name="logSlopes"/>, and leaves the points alone.</summary>
    public void Measure<T>(Span<T> points, int stride, int count, Span<double> logSlopes)
        where T : unmanaged, IFloatingPoint<T> => Run(points, stride, count, logSlopes, 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run<T>(Span<T> points, int stride, int count, Span<double> logSlopes, int moveCount)
        where T : unmanaged, IFloatingPoint<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(points.Length, ((long)_lastAxis * stride) + count);
        int* found = stackalloc int[Batch];
        fixed (T* first = points)
        fixed (Fork* forks = _forks)
        fixed (Move* moves = _moves)
        {
            for (int start = 0; start < count; start += Batch)
            {
                int size = Math.Min(Batch, count - start);
                Route(forks, first + start, stride, size, found);
                for (int i = 0; i < size; i++)
                {
                    int leaf = _leafOfFork[found[i]];
                    if (!logSlopes.IsEmpty)
                        logSlopes[start + i] += _logSlopes[leaf];
                    T* point = first + start + i;
                    for (Move* move = moves + (leaf * _movesPerLeaf), end = move + moveCount; move < end; move++)
                    {
                        T* value = point + (move->Axis * stride);
                        *value = T.CreateTruncating((double.CreateTruncating(*value) * move->Scale) + move->Offset);
                    }
                }
            }
        }
    }

    // Eight points descend together with no branch on their values, which hides the wait for each one's next node.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Route<T>(Fork* forks, T* points, int stride, int count, int* found)
        where T : unmanaged, IFloatingPoint<T>
    {
        T* end = points + count;
        for (; points + 8 <= end; points += 8, found += 8)
        {
            uint a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0, before, after = 0;
            do
            {
                before = after;
                a = Descend(forks + a, points, stride);
                b = Descend(forks + b, points + 1, stride);
                c = Descend(forks + c, points + 2, stride);
                d = Descend(forks + d, points + 3, stride);
                e = Descend(forks + e, points + 4, stride);
                f = Descend(forks + f, points + 5, stride);
                g = Descend(forks + g, points + 6, stride);
                h = Descend(forks + h, points + 7, stride);
                after = a + b + c + d + e + f + g + h;
            }
            while (after != before);
            (found[0], found[1], found[2], found[3]) = ((int)a, (int)b, (int)c, (int)d);
            (found[4], found[5], found[6], found[7]) = ((int)e, (int)f, (int)g, (int)h);
        }

        for (; points < end; points++, found++)
        {
            uint at = 0;
            while (forks[at].Left != at)
                at = Descend(forks + at, points, stride);
            *found = (int)at;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Descend<T>(Fork* fork, T* point, int stride)
        where T : unmanaged, IFloatingPoint<T> =>
        (uint)(fork->Left + (double.CreateTruncating(point[(uint)(fork->Axis * stride)]) > fork->Cut ? 1 : 0));

    private static int Depth(TreeNode[] nodes)
    {
        int next = 0;
        int Visit() => nodes[next++].IsLeaf ? 0 : 1 + Math.Max(Visit(), Visit());
        return Visit();
    }

    private readonly record struct Fork(double Cut, int Axis, int Left);

    private readonly record struct Move(double Scale, double Offset, int Axis);

    /// <summary>One side of a node's box, and the same side of the box that it is moved onto.</summary>
    private readonly record struct Side(int Axis, double Low, double Width, double ImageLow, double ImageWidth)
    {
        public Move ToMove() => new(ImageWidth / Width, ImageLow - (Low * (ImageWidth / Width)), Axis);
    }
}
