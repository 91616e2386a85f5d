using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// Builds the <see cref="CountTree"/> in which every occupied box offers a midpoint cut on each axis, in the order of the axes.
/// Different orders of cutting reach the same box, which is counted and stored once.
/// </summary>
internal sealed class DyadicTree
{
    public const int MostDepth = 30;

    /// <summary>A box's key takes a bit for each axis, and two for each time that it was halved.</summary>
    private const int KeyBits = 128;

    private readonly CountTree _tree;
    private readonly Dictionary<UInt128, int> _known = [];
    private readonly int _axes;
    private readonly int _depth;
    private readonly int _fewestRows;
    private readonly int[]? _groups;
    private readonly TrainingContext? _context;

    // Row by row, each value's cell at the finest level.
    private readonly int[] _cells;

    // The box being visited: on each axis, how often it was halved and which of those cells it is.
    private readonly int[] _levels;
    private readonly int[] _places;

    // Scratch for each depth.
    private readonly BoxSplit[][] _splits;
    private readonly double[][] _counts;

    private DyadicTree(IReadOnlyList<double[]> columns, int depth, int[]? groups, int groupCount, int fewestRows, TrainingContext? context)
    {
        _axes = columns.Count;
        _depth = depth;
        _groups = groups;
        _fewestRows = fewestRows;
        _context = context;
        _tree = new(groupCount);
        _levels = new int[_axes];
        _places = new int[_axes];
        _splits = [.. Enumerable.Range(0, depth).Select(_ => new BoxSplit[_axes])];
        _counts = [.. Enumerable.Range(0, depth).Select(_ => new double[2 * groupCount * _axes])];
        _cells = new int[checked(columns[0].Length * _axes)];
        for (int axis = 0, cells = 1 << depth; axis < _axes; axis++)
        {
            double[] column = columns[axis];
            for (int row = 0; row < column.Length; row++)
                _cells[(row * _axes) + axis] = Math.Clamp((int)(column[row] * cells), 0, cells - 1);
        }
    }

    /// <summary>Counts rows of the unit cube. Check <see cref="MostBoxes"/> first.</summary>
    /// <param name="columns">One array for each axis. The axes and twice the depth may come to 128 at most.</param>
    /// <param name="depth">The depth of the leaves (K), so that one axis has 2^K cells.</param>
    /// <param name="groups">Each row's group, from 0; null for one group.</param>
    /// <param name="groupCount">The number of groups.</param>
    /// <param name="fewestRows">A box with fewer rows is a leaf. Evidence needs only 2; a predictive density needs 1.</param>
    /// <param name="context">Can cancel the count.</param>
    public static CountTree Build(
        IReadOnlyList<double[]> columns, int depth, int[]? groups = null, int groupCount = 1, int fewestRows = 1, TrainingContext? context = null)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(depth, Math.Min(MostDepth, (KeyBits - columns.Count) / 2));
        var builder = new DyadicTree(columns, depth, groups, groupCount, Math.Max(1, fewestRows), context);
        if (depth > 0 && columns[0].Length >= builder._fewestRows)
            builder.Visit(Enumerable.Range(0, columns[0].Length).ToArray(), 0);
        return builder._tree;
    }

    /// <summary>
    /// The most boxes that a tree can hold:
    /// at depth k there are C(k + axes − 1, k) shapes, each with 2^k boxes of which the rows may fill only some.
    /// </summary>
    public static double MostBoxes(int axes, int depth, double rows, int fewestRows = 1)
    {
        double boxes = 0;
        double shapes = 1;
        for (int k = 0; k < depth; k++)
        {
            boxes += shapes * Math.Min(Math.ScaleB(1, k), Math.Floor(rows / fewestRows));
            shapes = shapes * (k + axes) / (k + 1);
        }

        return boxes;
    }

    private int Visit(Span<int> rows, int depth)
    {
        if (_tree.BoxCount % CountTree.BoxesPerCancelCheck == 0)
            _context?.ThrowIfCancelled();
        Count(rows, _counts[depth]);
        for (int axis = 0; axis < _axes; axis++)
        {
            int place = _places[axis];
            int level = _levels[axis] + 1;
            _levels[axis] = level;
            int middle = -1;
            int left = Child(rows, depth + 1, axis, 2 * place, ref middle);
            int right = Child(rows, depth + 1, axis, (2 * place) + 1, ref middle);
            _splits[depth][axis] = new(axis, Math.ScaleB((2 * place) + 1, -level), 0.5, left, right);
            _places[axis] = place;
            _levels[axis] = level - 1;
        }

        return _tree.Add(depth, _splits[depth], _counts[depth]);
    }

    // The rows are parted only if a side has not been met before, and then once for both sides.
    private int Child(Span<int> rows, int depth, int axis, int place, ref int middle)
    {
        if (depth == _depth)
            return CountTree.Leaf;
        _places[axis] = place;
        UInt128 key = Key();
        if (_known.TryGetValue(key, out int box))
            return box;
        if (middle < 0)
            middle = Part(rows, axis, _depth - _levels[axis]);
        Span<int> side = (place & 1) == 0 ? rows[..middle] : rows[middle..];
        if (side.Length < _fewestRows)
            return CountTree.Leaf;
        box = Visit(side, depth);
        _known[key] = box;
        return box;
    }

    // Each axis writes its place, then a 1 and as many 0s as its level, so the key can be read back from its low end.
    private UInt128 Key()
    {
        UInt128 key = 0;
        for (int axis = 0; axis < _axes; axis++)
        {
            int level = _levels[axis];
            key = (key << ((2 * level) + 1)) | ((((ulong)_places[axis] << 1) | 1) << level);
        }

        return key;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(ReadOnlySpan<int> rows, Span<double> counts)
    {
        counts.Clear();
        int[] cells = _cells;
        int[] levels = _levels;
        int axes = _axes;
        int groupCount = _tree.Groups;
        int last = _depth - 1;
        foreach (int row in rows)
        {
            int group = _groups is null ? 0 : _groups[row];
            for (int axis = 0; axis < axes; axis++)
                counts[(((2 * axis) + ((cells[(row * axes) + axis] >> (last - levels[axis])) & 1)) * groupCount) + group]++;
        }
    }

    /// <summary>Moves the rows whose cell has a 0 at this bit to the front, without a branch, and returns how many they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Part(Span<int> rows, int axis, int bit)
    {
        int[] cells = _cells;
        int axes = _axes;
        int middle = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            int row = rows[i];
            (rows[i], rows[middle]) = (rows[middle], row);
            middle += ~(cells[(row * axes) + axis] >> bit) & 1;
        }

        return middle;
    }
}
