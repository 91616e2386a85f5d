using MathNet.Numerics;

namespace MLNet.TreeFlow;

/// <summary>
/// The counts of a finite Pólya tree in which each level halves every side of the cube at once, and the children's
/// shares at level m are Dirichlet with weights c·m² (Müller et al. 2015, §3.1). Only occupied leaves are kept.
/// </summary>
/// <param name="dimensions">The sides of the cube.</param>
/// <param name="depth">The number of levels, J.</param>
/// <param name="leaves">The occupied leaves' keys, increasing. A key lists a leaf's path, so a node is a run of them.</param>
/// <param name="before">The number of points before each leaf, and then the number of all.</param>
internal sealed class OrthantTree(int dimensions, int depth, long[] leaves, int[] before)
{
    public const int MostDepth = 12;
    public const int MostKeyBits = 60;

    public int Depth => depth;

    private double Children => 1L << dimensions;

    /// <summary>Counts points by their keys, which it sorts.</summary>
    public static OrthantTree Of(int dimensions, int depth, long[] keys)
    {
        Array.Sort(keys);
        int[] firsts = [.. Enumerable.Range(0, keys.Length).Where(i => i == 0 || keys[i] != keys[i - 1])];
        return new(dimensions, depth, Arrays.Gather(keys, firsts), [.. firsts, keys.Length]);
    }

    public static long Key(ReadOnlySpan<double> point, int depth)
    {
        long key = 0;
        for (int j = 0; j < point.Length; j++)
        {
            long cell = Math.Clamp((long)(point[j] * (1 << depth)), 0, (1 << depth) - 1);
            for (int bit = 0; bit < depth; bit++)
                key |= ((cell >> bit) & 1) << ((bit * point.Length) + j);
        }

        return key;
    }

    /// <summary>log ψ: the marginal likelihood of the points, as a ratio to the uniform.</summary>
    public double LogEvidence(double concentration) => LogEvidence(concentration, Root);

    /// <summary>The predictive density in a leaf, for each of some concentrations.</summary>
    public void Densities(long key, ReadOnlySpan<double> concentrations, Span<double> densities)
    {
        densities.Fill(1);
        for (Node node = Root, child; node.Level < depth && Count(node) > 0; node = child)
        {
            child = Child(node, key);
            for (int c = 0; c < concentrations.Length; c++)
                densities[c] *= Children * Share(concentrations[c], node, child);
        }
    }

    /// <summary>In one dimension, the predictive CDF.</summary>
    public double Cdf(double unit, double concentration)
    {
        long key = Key([unit], depth);
        double below = 0;
        double mass = 1;
        for (Node node = Root, child; node.Level < depth; node = child)
        {
            child = Child(node, key);
            double share = Share(concentration, node, child);
            below += ((key >> (depth - child.Level)) & 1) * mass * (1 - share);
            mass *= share;
        }

        return below + (mass * ((unit * (1 << depth)) - key));
    }

    /// <summary>In one dimension, the CDF at the edges of the leaves, drawn from the posterior.</summary>
    public double[] DrawEdges(Rng rng, double concentration)
    {
        var edges = new double[(1 << depth) + 1];
        var random = new Random(rng.Next(int.MaxValue));
        void Split(Node node, int first, int end)
        {
            if (node.Level == depth)
                return;
            int middle = (first + end) / 2;
            Node left = Child(node, first);
            Node right = Child(node, middle);
            double weight = Weight(concentration, node);
            double share = MathNet.Numerics.Distributions.Beta.Sample(random, weight + Count(left), weight + Count(right));
            edges[middle] = double.Lerp(edges[first], edges[end], share);
            Split(left, first, middle);
            Split(right, middle, end);
        }

        edges[^1] = 1;
        Split(Root, 0, edges.Length - 1);
        return edges;
    }

    /// <summary>Draws from the predictive as from an urn: each level follows one of the node's points, or takes any child.</summary>
    public void Sample(Rng rng, double concentration, Span<double> point)
    {
        point.Clear();
        for (Node node = Root; node.Level < depth;)
        {
            int shift = (depth - node.Level - 1) * dimensions;
            double ball = rng.NextDouble() * (Count(node) + (Children * Weight(concentration, node)));
            long child = ball < Count(node) ? leaves[LeafOf(before[node.First] + (int)ball)] >> shift : rng.Next(1 << dimensions);
            for (int j = 0; j < dimensions; j++)
                point[j] = (2 * point[j]) + ((child >> j) & 1);
            long path = Count(node) > 0 ? leaves[node.First] >> (shift + dimensions) << dimensions : 0;
            node = Child(node, (path | (child & ((1L << dimensions) - 1))) << shift);
        }

        foreach (ref double side in point)
            side = (side + rng.NextDouble()) / (1 << depth);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(depth);
        writer.WriteList(leaves, writer.Write);
        writer.Write(before);
    }

    public static OrthantTree Read(ModelReader reader, int dimensions)
    {
        int depth = reader.ReadInt32(1, Math.Min(MostDepth, MostKeyBits / dimensions));
        long[] leaves = reader.ReadList(reader.ReadInt64);
        int[] before = reader.ReadInt32s(0);
        bool IsInOrder(int i) => before[i] < before[i + 1] && leaves[i] > (i == 0 ? -1 : leaves[i - 1]) && leaves[i] >> (depth * dimensions) == 0;
        bool arePaired = before.Length == leaves.Length + 1 && before[0] == 0;
        ModelReader.Require(arePaired && Enumerable.Range(0, leaves.Length).All(IsInOrder), "a tree's leaves are out of order");
        return new(dimensions, depth, leaves, before);
    }

    private Node Root => new(0, 0, leaves.Length);

    private static double Weight(double concentration, Node parent) => concentration * (parent.Level + 1) * (parent.Level + 1);

    private int Count(Node node) => before[node.End] - before[node.First];

    private double Share(double concentration, Node node, Node child) =>
        (Weight(concentration, node) + Count(child)) / ((Children * Weight(concentration, node)) + Count(node));

    private int LeafOf(int point) => Array.BinarySearch(before, point) is var at && at >= 0 ? at : ~at - 1;

    /// <summary>The child of a node that holds a key.</summary>
    private Node Child(Node node, long key)
    {
        int shift = (depth - node.Level - 1) * dimensions;
        int FirstFrom(long least) => Array.BinarySearch(leaves, node.First, node.End - node.First, least) is var at && at >= 0 ? at : ~at;
        return new(node.Level + 1, FirstFrom(key >> shift << shift), FirstFrom(((key >> shift) + 1) << shift));
    }

    private double LogEvidence(double concentration, Node node)
    {
        if (node.Level == depth || Count(node) < 2)
            return 0;
        double weight = Weight(concentration, node);
        double sum = (Count(node) * dimensions * Constants.Ln2) - NodeEvidence.LogRising(Children * weight, Count(node));
        for (int first = node.First; first < node.End;)
        {
            Node child = Child(node, leaves[first]);
            sum += NodeEvidence.LogRising(weight, Count(child)) + LogEvidence(concentration, child);
            first = child.End;
        }

        return sum;
    }

    /// <summary>A node, as the run of occupied leaves below it.</summary>
    private readonly record struct Node(int Level, int First, int End);
}
