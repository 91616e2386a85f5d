using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>One way to cut a box in two. A point on the cut goes right.</summary>
/// <param name="Axis">The column that is cut.</param>
/// <param name="Cut">Where, on the unit interval.</param>
/// <param name="Share">The left side's share of the box's volume (m).</param>
/// <param name="Left">The box on the left, or <see cref="CountTree.Leaf"/>.</param>
/// <param name="Right">The box on the right, or <see cref="CountTree.Leaf"/>.</param>
internal readonly record struct BoxSplit(int Axis, double Cut, double Share, int Left, int Right)
{
    /// <summary>The box on side 0 (left) or 1 (right).</summary>
    public int Child(int side) => side == 0 ? Left : Right;
}

/// <summary>
/// The boxes of a Pólya tree with the counts on both sides of their splits. A box offers one split or several, which are
/// equally likely beforehand, and may be the child of several parents. Leaves are not stored.
/// </summary>
/// <remarks>
/// Take a tree from <see cref="DyadicTree"/>, or <see cref="Add"/> boxes with any cuts, children first and the root last.
/// Then score each split in each state, as <see cref="AdaptiveStates"/> does, and hand the scores and a
/// <see cref="StateChain"/> to <see cref="TreePosterior"/>. Boxes and splits are numbered from 0, so per-box results of your
/// own are a loop from 0 up (children first) or from <see cref="Root"/> down (parents first).
/// </remarks>
internal sealed class CountTree(int groups = 1)
{
    /// <summary>Stands for a box that is not split.</summary>
    public const int Leaf = -1;

    /// <summary>A builder looks whether it was cancelled once in so many boxes, which is often enough and costs next to nothing.</summary>
    public const int BoxesPerCancelCheck = 256;

    private readonly List<int> _depths = [];
    private readonly List<int> _starts = [0];
    private readonly List<BoxSplit> _splits = [];
    private readonly List<double> _counts = [];

    public int Groups => groups;

    public int BoxCount => _depths.Count;

    public int SplitCount => _splits.Count;

    /// <summary>The last box added, or <see cref="Leaf"/> if there is none.</summary>
    public int Root => BoxCount - 1;

    public ReadOnlySpan<BoxSplit> Splits => CollectionsMarshal.AsSpan(_splits);

    /// <summary>Adds a box whose children are already there, and returns its number.</summary>
    /// <param name="depth">0 for the root.</param>
    /// <param name="splits">At least one.</param>
    /// <param name="counts">For each split in turn, every group's left count and then every group's right count.</param>
    public int Add(int depth, ReadOnlySpan<BoxSplit> splits, ReadOnlySpan<double> counts)
    {
        ArgumentOutOfRangeException.ThrowIfZero(splits.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(counts.Length, 2 * groups * splits.Length);
        _depths.Add(depth);
        _splits.AddRange(splits);
        _counts.AddRange(counts);
        _starts.Add(_splits.Count);
        return Root;
    }

    public int Depth(int box) => _depths[box];

    /// <summary>A box's splits are those numbered from First up to, but not including, End.</summary>
    public (int First, int End) SplitsOf(int box) => (_starts[box], _starts[box + 1]);

    /// <summary>Each group's count on side 0 (left) or 1 (right) of a split.</summary>
    public ReadOnlySpan<double> Counts(int split, int side) => CollectionsMarshal.AsSpan(_counts).Slice(((2 * split) + side) * groups, groups);

    /// <summary>The count of all groups together on one side of a split.</summary>
    public double Total(int split, int side)
    {
        double total = 0;
        foreach (double count in Counts(split, side))
            total += count;
        return total;
    }
}
