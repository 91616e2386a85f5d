using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// A finite Pólya tree on the unit interval, whose density runs straight from the middle of each leaf to the next. The plain tree's steps
/// would make the likelihood jump whenever a residual crosses an edge, and a sampler stick.
/// </summary>
/// <param name="values">Each leaf's density, and then the probability below the middle of each.</param>
internal readonly ref struct SmoothTree(ReadOnlySpan<double> values)
{
    /// <summary>No split is more uneven than these log-odds, which leaves every leaf some probability.</summary>
    public const double LargestLogOdds = 7;

    private readonly ReadOnlySpan<double> _heights = values[..(values.Length / 2)];
    private readonly ReadOnlySpan<double> _below = values[(values.Length / 2)..];

    /// <summary>The tree that changes nothing.</summary>
    public static SmoothTree Flat => new([1, 1, 0.25, 0.75]);

    private int Leaves => _heights.Length;

    /// <summary>The level of a node's children. The root is node 1, and node n has the children 2n and 2n + 1.</summary>
    public static int LevelBelow(int node) => int.Log2(node) + 1;

    /// <summary>Writes a tree's values, two for each leaf, from the log-odds of going left at each node.</summary>
    public static void Build(ReadOnlySpan<double> logOdds, Span<double> values)
    {
        int leaves = logOdds.Length;
        values[1] = 1;
        for (int node = 1; node < leaves; node++)
        {
            double left = Logistic.Probability(Math.Clamp(logOdds[node], -LargestLogOdds, LargestLogOdds));
            values[2 * node] = values[node] * left;
            values[(2 * node) + 1] = values[node] * (1 - left);
        }

        double below = 0;
        for (int leaf = 0; leaf < leaves; leaf++)
        {
            double mass = values[leaves + leaf];
            values[leaf] = mass * leaves;
            values[leaves + leaf] = below + (mass / 2);
            below += mass;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Density(double unit)
    {
        var (leaf, past) = Locate(unit);
        return _heights[leaf] + (past * (_heights[leaf + 1] - _heights[leaf]));
    }

    /// <summary>The tails of the tree, at the point where the centring law has these.</summary>
    public Tails TailsAt(Tails center)
    {
        double halfLeaf = 0.5 / Leaves;
        if (center.Below <= halfLeaf)
            return new(_heights[0] * center.Below, 1 - (_heights[0] * center.Below));
        if (center.Above <= halfLeaf)
            return new(1 - (_heights[^1] * center.Above), _heights[^1] * center.Above);
        var (leaf, past) = Locate(center.Below);
        double below = _below[leaf] + (past * (_heights[leaf] + (past / 2 * (_heights[leaf + 1] - _heights[leaf]))) / Leaves);
        return new(below, Math.Max(1 - below, 0));
    }

    public double Quantile(double probability)
    {
        if (probability <= _below[0])
            return probability / _heights[0];
        if (probability >= _below[^1])
            return 1 - ((1 - probability) / _heights[^1]);
        int leaf = SortedSearch.LastAtOrBelow(_below, probability);
        double area = (probability - _below[leaf]) * Leaves;
        double height = _heights[leaf];
        double heightThere = Math.Sqrt(Math.Max(0, (height * height) + (2 * area * (_heights[leaf + 1] - height))));
        return (leaf + 0.5 + (2 * area / (height + heightThere))) / Leaves;
    }

    /// <summary>Draws which of its two nearest leaves a point came from. Given those, the splits are those of a plain tree.</summary>
    public int DrawLeaf(double unit, Rng rng)
    {
        var (leaf, past) = Locate(unit);
        return rng.NextDouble() * Density(unit) < past * _heights[leaf + 1] ? leaf + 1 : leaf;
    }

    /// <summary>The leaf whose middle is before a point, and the share of the way to the next middle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Leaf, double Past) Locate(double unit)
    {
        double place = double.ClampNative((unit * Leaves) - 0.5, 0, Leaves - 1);
        int leaf = Math.Clamp(double.ConvertToIntegerNative<int>(place), 0, Leaves - 2);
        return (leaf, place - leaf);
    }
}
