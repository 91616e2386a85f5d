namespace MLNet.TreeFlow;

/// <summary>
/// A tree-CDF (Awaya and Ma 2024, §2.2): a tree of boxes over the unit cube, with the probability of each cut's left
/// side. It moves every leaf's box onto a box whose volume is the leaf's probability.
/// </summary>
internal sealed class TreeCdf
{
    /// <summary>Trees are walked by recursion, so their depth has a limit.</summary>
    public const int MostDepth = 30;

    /// <summary>Neither side of a cut has less than this share of its node's volume or probability.</summary>
    public const float SmallestShare = 1e-4f;

    private TreeMap? _forward;
    private TreeMap? _inverse;

    /// <param name="nodes">The nodes, each before its left subtree and then its right one.</param>
    public TreeCdf(TreeNode[] nodes) => Nodes = nodes;

    public TreeNode[] Nodes { get; }

    public TreeMap Forward => _forward ??= new(Nodes);

    /// <summary>The inverse is a tree-CDF too, with the volumes and the probabilities exchanged.</summary>
    public TreeMap Inverse => _inverse ??= new([.. Nodes.Select(node => new TreeNode(node.Axis, node.LeftMass, node.LeftVolume))]);

    /// <summary>The same map, for a tree that cuts only one axis.</summary>
    public PiecewiseLinearMap ToPiecewiseLinear()
    {
        var knots = new List<(double, double)>();
        int next = 0;
        void Visit(double low, double high, double imageLow, double imageHigh)
        {
            TreeNode node = Nodes[next++];
            if (node.IsLeaf)
                return;
            double cut = low + (node.LeftVolume * (high - low));
            double image = imageLow + (node.LeftMass * (imageHigh - imageLow));
            Visit(low, cut, imageLow, image);
            knots.Add((cut, image));
            Visit(cut, high, image, imageHigh);
        }

        Visit(0, 1, 0, 1);
        return new(knots);
    }

    public void Write(ModelWriter writer)
    {
        foreach (TreeNode node in Nodes)
        {
            writer.Write(node.Axis);
            if (node.IsLeaf)
                continue;
            writer.Write(node.LeftVolume);
            writer.Write(node.LeftMass);
        }
    }

    public static TreeCdf Read(ModelReader reader, int axisCount)
    {
        var nodes = new List<TreeNode>();
        void Visit(int depth)
        {
            int axis = reader.ReadInt32(-1, depth < MostDepth ? axisCount - 1 : -1);
            if (axis < 0)
            {
                nodes.Add(TreeNode.Leaf);
                return;
            }

            nodes.Add(new(axis, reader.ReadSingle(SmallestShare, 1 - SmallestShare), reader.ReadSingle(SmallestShare, 1 - SmallestShare)));
            Visit(depth + 1);
            Visit(depth + 1);
        }

        Visit(0);
        return new([.. nodes]);
    }
}

/// <summary>A cut of a box, or a leaf.</summary>
/// <param name="Axis">The axis that is cut, or −1 for a leaf.</param>
/// <param name="LeftVolume">The left side's share of the box: μ(A_l | A).</param>
/// <param name="LeftMass">The left side's share of the probability: G(A_l | A).</param>
internal readonly record struct TreeNode(int Axis, float LeftVolume, float LeftMass)
{
    public static TreeNode Leaf => new(-1, 0, 0);

    public bool IsLeaf => Axis < 0;
}
