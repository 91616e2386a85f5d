using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>A bias plus a sum of regression trees, in flat arrays.</summary>
internal sealed unsafe class TreeEnsemble : Predictor
{
    private const int Lanes = 8;

    // A leaf's threshold is infinite and its left child is itself, so a walk that has arrived stays where it is.
    private readonly Node[] _nodes;
    private readonly int[] _roots;
    private readonly float _bias;
    private readonly int _width;

    public TreeEnsemble(IReadOnlyList<RegressionTree> trees, double bias)
    {
        List<Node> nodes = [new(0, float.PositiveInfinity, 0, 0)];
        Trees = trees;
        _bias = (float)bias;
        _roots = new int[(trees.Count + Lanes - 1) / Lanes * Lanes];
        foreach (var (t, tree) in trees.Index())
        {
            List<int> waiting = [tree.Features.Length > 0 ? 0 : ~0];
            _roots[t] = nodes.Count;
            for (int i = 0; i < waiting.Count; i++)
            {
                int at = waiting[i];
                if (at < 0)
                {
                    nodes.Add(new(0, float.PositiveInfinity, nodes.Count, tree.Leaves[~at]));
                    continue;
                }

                nodes.Add(new(tree.Features[at], tree.Thresholds[at], _roots[t] + waiting.Count, 0));
                waiting.AddRange(tree.Left[at], tree.Right[at]);
            }
        }

        _nodes = [.. nodes];
        _width = nodes.Max(node => node.Feature) + 1;
    }

    public IReadOnlyList<RegressionTree> Trees { get; }

    public double Bias => _bias;

    protected override Kind Tag => Kind.Trees;

    private static ReadOnlySpan<float> NoFeatures => [0];

    // Eight trees are walked together with no branch on the features, which hides the wait for each one's next node.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Predict(ReadOnlySpan<float> features)
    {
        // A leaf reads feature 0 and ignores it, so there must be one to read.
        if (features.IsEmpty)
            features = NoFeatures;
        ArgumentOutOfRangeException.ThrowIfLessThan(features.Length, _width);
        double sum = _bias;
        fixed (Node* nodes = _nodes)
        fixed (float* x = features)
        fixed (int* roots = _roots)
        {
            for (uint* root = (uint*)roots; root < roots + _roots.Length; root += Lanes)
            {
                uint a = root[0], b = root[1], c = root[2], d = root[3], e = root[4], f = root[5], g = root[6], h = root[7], before, after = 0;
                do
                {
                    before = after;
                    a = Step(nodes + a, x);
                    b = Step(nodes + b, x);
                    c = Step(nodes + c, x);
                    d = Step(nodes + d, x);
                    e = Step(nodes + e, x);
                    f = Step(nodes + f, x);
                    g = Step(nodes + g, x);
                    h = Step(nodes + h, x);
                    after = a + b + c + d + e + f + g + h;
                }
                while (after != before);
                sum += nodes[a].Value + nodes[b].Value + nodes[c].Value + nodes[d].Value + nodes[e].Value + nodes[f].Value + nodes[g].Value + nodes[h].Value;
            }
        }

        return sum;
    }

    public static TreeEnsemble ReadFields(ModelReader reader, int width) => new(
        reader.ReadList(() =>
        {
            var tree = new RegressionTree(
                Features: reader.ReadInt32s(0, width - 1),
                Thresholds: reader.ReadSingles(),
                Left: reader.ReadInt32s(),
                Right: reader.ReadInt32s(),
                Leaves: reader.ReadSingles(-LargestCoefficient, LargestCoefficient));
            ModelReader.Require(tree.IsWellFormed, "a regression tree's nodes do not form a tree");
            return tree;
        }),
        reader.ReadSingle(-LargestCoefficient, LargestCoefficient));

    protected override void WriteFields(ModelWriter writer)
    {
        writer.WriteList(Trees, tree =>
        {
            writer.Write(tree.Features);
            writer.Write(tree.Thresholds);
            writer.Write(tree.Left);
            writer.Write(tree.Right);
            writer.Write(tree.Leaves);
        });
        writer.Write(_bias);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Step(Node* node, float* features) => (uint)(node->Left + (features[(uint)node->Feature] > node->Threshold ? 1 : 0));

    private readonly record struct Node(int Feature, float Threshold, int Left, float Value);
}

/// <summary>
/// A tree whose root is split 0. A row goes left when its feature is at most the threshold; a child below 0 is the complement of a leaf's index.
/// </summary>
internal sealed record RegressionTree(int[] Features, float[] Thresholds, int[] Left, int[] Right, float[] Leaves)
{
    /// <summary>Whether no node has two parents and the root has none, so that every walk ends.</summary>
    public bool IsWellFormed =>
        Thresholds.Length == Features.Length && Left.Length == Features.Length && Right.Length == Features.Length && Leaves.Length == Features.Length + 1
        && Left.Concat(Right).Distinct().Count(child => child != 0 && child < Features.Length && ~child < Leaves.Length) == 2 * Features.Length;
}
