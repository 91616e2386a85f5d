using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// Builds the <see cref="CountTree"/> of Ma and Bruni (2025), in which a box offers a cut at its own median on each axis.
/// Every row that is a median on any axis leaves the box before it is counted, so no row both places a cut and judges it.
/// </summary>
internal sealed class MedianTree
{
    /// <summary>A cut that leaves less of its box on one side ends the branch: the Beta prior there is all but undefined.</summary>
    private const double LeastShare = 1e-12;

    private readonly CountTree _tree = new();
    private readonly double[][] _columns;
    private readonly TrainingContext _context;
    private readonly UnitBox _box;

    // For each depth and axis, the rows of the box being visited, in that axis's order.
    private readonly int[][][] _sorted;

    private MedianTree(double[][] columns, int depth, TrainingContext context)
    {
        _columns = columns;
        _context = context;
        _box = new(columns.Length);
        int rows = columns[0].Length;
        _sorted = [.. Enumerable.Range(0, depth).Select(k => Array.ConvertAll(columns, _ => new int[rows >> k]))];
        context.For(columns.Length, axis =>
        {
            int[] order = _sorted[0][axis];
            Arrays.Count(order);
            KeySort.Sort([.. columns[axis]], order);
        });
    }

    public static CountTree Build(double[][] columns, int depth, TrainingContext context)
    {
        var builder = new MedianTree(columns, depth, context);
        builder.Visit(columns[0].Length, 0);
        return builder._tree;
    }

    public static bool Allows(double share) => share is >= LeastShare and <= 1 - LeastShare;

    /// <summary>The most boxes that a tree can hold. None is shared, so each depth has 2 × axes times those above it, until the rows run out.</summary>
    public static double MostBoxes(int axes, int depth, int rows) => Enumerable.Range(0, depth).Sum(k => rows >> k < 2 ? 0 : Math.Pow(2 * axes, k));

    /// <summary>About how many times a row is moved in building a tree.</summary>
    public static double Work(int axes, int depth, int rows) => Enumerable.Range(0, depth).Sum(k => rows >> k < 2 ? 0 : rows * Math.Pow(axes, k + 2));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Copy(ReadOnlySpan<int> rows, double[] column, double cut, int side, int[] destination)
    {
        int count = 0;
        foreach (int row in rows)
        {
            if (column[row] < cut == (side == 0))
                destination[count++] = row;
        }

        return count;
    }

    private int Visit(int count, int depth)
    {
        if (count < 2)
            return CountTree.Leaf;
        if (_tree.BoxCount % CountTree.BoxesPerCancelCheck == 0)
            _context.ThrowIfCancelled();
        int axes = _columns.Length;
        int kept = 0;
        int[][] sorted = _sorted[depth];
        Span<double> cuts = stackalloc double[axes];
        Span<double> counts = stackalloc double[2 * axes];
        Span<BoxSplit> splits = stackalloc BoxSplit[axes];
        for (int axis = 0; axis < axes; axis++)
        {
            cuts[axis] = _columns[axis][sorted[axis][(count - 1) / 2]];
            if (!Allows(_box.Share(axis, cuts[axis])))
                return CountTree.Leaf;
        }

        foreach (int[] rows in sorted)
            kept = RemoveMedians(rows.AsSpan(0, count), cuts);
        for (int axis = 0; axis < axes; axis++)
        {
            int left = 0;
            while (left < kept && _columns[axis][sorted[axis][left]] < cuts[axis])
                left++;
            counts[2 * axis] = left;
            counts[(2 * axis) + 1] = kept - left;
            double cut = cuts[axis];
            splits[axis] = new(axis, cut, _box.Share(axis, cut), Child(kept, depth, axis, cut, 0), Child(kept, depth, axis, cut, 1));
        }

        return _tree.Add(depth, splits, counts);
    }

    private int Child(int kept, int depth, int axis, double cut, int side)
    {
        if (depth + 1 == _sorted.Length)
            return CountTree.Leaf;
        int count = 0;
        for (int other = 0; other < _columns.Length; other++)
            count = Copy(_sorted[depth][other].AsSpan(0, kept), _columns[axis], cut, side, _sorted[depth + 1][other]);
        double edge = _box.Keep(axis, side, cut);
        int child = Visit(count, depth + 1);
        _box.Keep(axis, side, edge);
        return child;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int RemoveMedians(Span<int> rows, ReadOnlySpan<double> cuts)
    {
        int kept = 0;
        foreach (int row in rows)
        {
            bool median = false;
            for (int axis = 0; axis < cuts.Length; axis++)
                median |= _columns[axis][row] == cuts[axis];
            if (!median)
                rows[kept++] = row;
        }

        return kept;
    }
}
