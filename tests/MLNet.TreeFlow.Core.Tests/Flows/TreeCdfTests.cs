using CsCheck;

namespace MLNet.TreeFlow.Core.Tests;

public class TreeCdfTests
{
    private const int Axes = 3;
    private const string Seed = "0N0XIzNsQ0O2";

    private static Gen<TreeNode[]> Subtrees(int depth, int axes) => depth == 0 ? Gen.Const(() => new[] { TreeNode.Leaf }) : Gen.Frequency(
        (1, Subtrees(0, axes)),
        (3, Gen.Select(Gen.Int[0, axes - 1], Gen.Int[5, 95], Gen.Int[5, 95], Subtrees(depth - 1, axes), Subtrees(depth - 1, axes),
            (axis, volume, mass, left, right) => (TreeNode[])[new(axis, volume / 100f, mass / 100f), .. left, .. right])));

    // Counts that are not multiples of the kernel's eight lanes, and points that never sit exactly on a cut.
    private static void ForAll(int axes, Action<TreeCdf, double[], int> check)
    {
        var random = PCG.Parse(Seed);
        Gen<(TreeNode[], int, int)> cases = Gen.Select(Subtrees(5, axes), Gen.Int[1, 150], Gen.Int);
        for (int i = 0; i < 200; i++)
        {
            var (nodes, count, seed) = cases.Generate(random, null, out _);
            check(new(nodes), Synthetic.Draw(1, rng => [.. Enumerable.Range(0, axes * count).Select(_ => rng.NextDouble())], seed)[0], count);
        }
    }

    [Fact]
    public void A_cut_of_the_first_axis_gives_its_worked_values_and_a_point_on_it_goes_left()
    {
        var tree = new TreeCdf([new(Axis: 0, LeftVolume: 0.25f, LeftMass: 0.5f), TreeNode.Leaf, TreeNode.Leaf]);
        double[] points = [0.125, 0.25, 0.625];
        var logSlopes = new double[points.Length];

        tree.Forward.Apply<double>(points, points.Length, points.Length, logSlopes);

        Assert.Equal([0.25, 0.5, 0.75], points, (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal([2, 2, 2 / 3.0], logSlopes.Select(Math.Exp), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void A_block_too_short_for_the_trees_last_axis_is_refused()
    {
        var tree = new TreeCdf([new(Axis: 2, LeftVolume: 0.25f, LeftMass: 0.5f), TreeNode.Leaf, TreeNode.Leaf]);

        Assert.Throws<ArgumentOutOfRangeException>(() => tree.Forward.Apply<double>(new double[11], stride: 4, count: 4, []));
    }

    [Fact]
    public void The_flattened_map_equals_the_moves_from_the_leaf_up() => ForAll(Axes, (tree, points, count) =>
    {
        double[] moved = [.. points], logSlopes = new double[count];
        tree.Forward.Apply<double>(moved, count, count, logSlopes);
        for (int i = 0; i < count; i++)
        {
            double[] point = [.. Enumerable.Range(0, Axes).Select(j => points[(j * count) + i])];
            Assert.Equal(Math.Log(MoveUp(tree.Nodes, 0, point, new double[Axes], [1, 1, 1])), logSlopes[i], 1e-10);
            Assert.All(Enumerable.Range(0, Axes), j => Assert.Equal(point[j], moved[(j * count) + i], 1e-9));
        }
    });

    [Fact]
    public void The_inverse_undoes_the_map_with_the_opposite_log_slope() => ForAll(Axes, (tree, points, count) =>
    {
        double[] moved = [.. points], logSlopes = new double[count];
        tree.Forward.Apply<double>(moved, count, count, logSlopes);
        Assert.All(moved, value => Assert.InRange(value, 0, 1));
        tree.Inverse.Apply<double>(moved, count, count, logSlopes);
        Assert.All(points.Zip(moved), pair => Assert.Equal(pair.First, pair.Second, 1e-8));
        Assert.All(logSlopes, sum => Assert.Equal(0, sum, 1e-10));
    });

    [Fact]
    public void Fused_marginal_trees_equal_the_trees_in_turn()
    {
        List<TreeCdf> earlier = [];
        ForAll(1, (tree, points, count) =>
        {
            earlier = [.. earlier.TakeLast(2), tree];
            double[] moved = [.. points], logSlopes = new double[count];
            earlier.ForEach(each => each.Forward.Apply<double>(moved, count, count, logSlopes));
            var fused = PiecewiseLinearMap.Compose([.. earlier.Select(each => each.ToPiecewiseLinear())]);
            for (int i = 0; i < count; i++)
            {
                Assert.Equal(moved[i], fused.Apply(points[i], out double logSlope), 1e-9);
                Assert.Equal(logSlopes[i], logSlope, 1e-4);
                Assert.Equal(points[i], fused.Invert(moved[i]), 1e-6);
            }
        });
    }

    /// <summary>The definition in §2.2 of the paper. Returns the slope.</summary>
    private static double MoveUp(TreeNode[] nodes, int at, double[] point, double[] low, double[] high)
    {
        if (nodes[at].IsLeaf)
            return 1;
        var (axis, volume, mass) = nodes[at];
        double a = low[axis], b = high[axis], cut = a + (volume * (b - a));
        bool left = point[axis] <= cut;
        (left ? high : low)[axis] = cut;
        double below = MoveUp(nodes, left ? at + 1 : End(nodes, at + 1), point, low, high);
        double slope = left ? (double)mass / volume : (1.0 - mass) / (1.0 - volume);
        point[axis] = left ? a + (slope * (point[axis] - a)) : b - (slope * (b - point[axis]));
        return slope * below;
    }

    private static int End(TreeNode[] nodes, int at) => nodes[at].IsLeaf ? at + 1 : End(nodes, End(nodes, at + 1));
}
