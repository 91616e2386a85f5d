using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>A node of a tree on bins. A cut's right child follows its left one, and a leaf has no left child.</summary>
internal readonly record struct BinNode(int Feature, BinSet Right, int Left, float Value)
{
    public bool IsLeaf => Left == 0;

    public static BinNode Leaf(float value) => new(0, default, 0, value);
}

/// <summary>A sum of trees on the bins of a row, in flat arrays.</summary>
internal sealed unsafe class BinEnsemble
{
    private const int Lanes = 4;
    private const float LargestValue = 1e9f;

    // A leaf sends no bin right and its left child is itself, so a walk that has arrived stays where it is.
    private readonly Step[] _steps;
    private readonly BinSet[] _sets;
    private readonly int[] _roots;
    private readonly int _width;

    public BinEnsemble(IReadOnlyList<BinNode[]> trees)
    {
        var sets = new OrderedDictionary<BinSet, int> { [default] = 0 };
        List<Step> steps = [default];
        TreeCount = trees.Count;
        _roots = new int[(trees.Count + Lanes - 1) / Lanes * Lanes];
        foreach (var (index, tree) in trees.Index())
        {
            int root = steps.Count;
            _roots[index] = root;
            foreach (BinNode node in tree)
            {
                sets.TryAdd(node.Right, sets.Count);
                steps.Add(new(node.Feature, sets[node.Right] * BinSet.Words, node.IsLeaf ? steps.Count : root + node.Left, node.Value));
                _width = Math.Max(_width, node.Feature + 1);
            }
        }
        _steps = [.. steps];
        _sets = [.. sets.Keys];
    }

    public static BinEnsemble Empty { get; } = new([]);

    public int TreeCount { get; }

    // Several trees are walked together with no branch on the bins, which hides the wait for each one's next node.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Predict(ReadOnlySpan<byte> bins)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(bins.Length, _width);
        float sum = 0;
        fixed (Step* steps = _steps)
        fixed (BinSet* sets = _sets)
        fixed (byte* row = bins)
        {
            for (int tree = 0; tree < _roots.Length; tree += Lanes)
            {
                int a = _roots[tree];
                int b = _roots[tree + 1];
                int c = _roots[tree + 2];
                int d = _roots[tree + 3];
                // A child comes after its parent, so the walks have ended when their sum stands still.
                for (int before = -1; before != a + b + c + d;)
                {
                    before = a + b + c + d;
                    a = Next(steps + a, (ulong*)sets, row);
                    b = Next(steps + b, (ulong*)sets, row);
                    c = Next(steps + c, (ulong*)sets, row);
                    d = Next(steps + d, (ulong*)sets, row);
                }
                sum += steps[a].Value + steps[b].Value + steps[c].Value + steps[d].Value;
            }
        }
        return sum;
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(TreeCount);
        for (int tree = 0; tree < TreeCount; tree++)
        {
            int root = _roots[tree];
            int end = tree + 1 < TreeCount ? _roots[tree + 1] : _steps.Length;
            writer.Write(end - root);
            for (int at = root; at < end; at++)
            {
                var (feature, set, left, value) = _steps[at];
                writer.Write(left == at ? 0 : left - root);
                if (left == at)
                {
                    writer.Write(value);
                    continue;
                }
                writer.Write(feature);
                _sets[set / BinSet.Words].Write(writer);
            }
        }
    }

    public static BinEnsemble Read(ModelReader reader, int width) => new(reader.ReadList(() =>
    {
        BinNode[] tree = reader.ReadList(() => reader.ReadInt32(0) is > 0 and var left
            ? new BinNode(reader.ReadInt32(0, width - 1), BinSet.Read(reader), left, 0)
            : BinNode.Leaf(reader.ReadSingle(-LargestValue, LargestValue)));
        bool leadsOnward = tree.Index().All(node => node.Item.IsLeaf || (node.Item.Left > node.Index && node.Item.Left < tree.Length - 1));
        ModelReader.Require(tree.Length > 1 && width > 0 && leadsOnward, "a boosted tree's nodes do not form a tree");
        return tree;
    }));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Next(Step* step, ulong* sets, byte* row)
    {
        int bin = row[(uint)step->Feature];
        return step->Left + ((int)(sets[(uint)(step->Set + (bin >> 6))] >> bin) & 1);
    }

    private readonly record struct Step(int Feature, int Set, int Left, float Value);
}
