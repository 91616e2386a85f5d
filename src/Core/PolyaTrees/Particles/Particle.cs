using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>
/// One tree, grown by splitting its oldest open leaf. Proposition 3.1 of Awaya and Ma (2024) conditions a leaf's state
/// on its ancestors alone, but the subtrees beside them inform it too. So each node's upward message is kept current,
/// and the weight factors multiply to the tree's exact evidence.
/// </summary>
internal sealed class Particle
{
    private const int None = CountTree.Leaf;

    private readonly PartitionModel _model;
    private readonly Queue<(OpenBox Box, int Parent, bool IsRight)> _open;
    private readonly List<Node> _nodes;

    // For each node, its split's evidence by its own state and then its subtree's by its parent's, each up to a factor.
    private readonly List<double> _messages;

    public Particle(PartitionModel model, OpenBox? root)
    {
        _model = model;
        _open = new(root is null ? [] : [(root, None, false)]);
        _nodes = [];
        _messages = [];
    }

    private Particle(Particle other)
    {
        _model = other._model;
        _open = new(other._open);
        _nodes = [.. other._nodes];
        _messages = [.. other._messages];
        LogJoint = other.LogJoint;
        Fingerprint = other.Fingerprint;
    }

    public bool IsFinished => _open.Count == 0;

    /// <summary>The log of the tree's prior times its evidence.</summary>
    public double LogJoint { get; private set; }

    /// <summary>A hash of the splits so far.</summary>
    public ulong Fingerprint { get; private set; }

    public Particle Copy() => IsFinished ? this : new(this);

    /// <summary>Makes one split, and returns the log of the factor for the particle's weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Grow(Rng rng)
    {
        var (box, parent, isRight) = _open.Dequeue();
        int states = _model.Chain.States;
        int index = _nodes.Count;
        _nodes.Add(new() { Parent = parent, Left = None, Right = None, Depth = parent == None ? 0 : _nodes[parent].Depth + 1 });
        CollectionsMarshal.SetCount(_messages, 2 * states * _nodes.Count);
        Span<Node> nodes = CollectionsMarshal.AsSpan(_nodes);
        if (parent != None)
            nodes[parent] = isRight ? nodes[parent] with { Right = index } : nodes[parent] with { Left = index };

        Span<double> probabilities = stackalloc double[states];
        Predict(nodes, index, probabilities);
        var (halves, logTotal, logChosen) = box.Propose(probabilities, rng);
        nodes[index].Split = halves.Split;
        nodes[index].Position = halves.Position;
        nodes[index].Counts = halves.Counts;
        _model.Score(halves.Split.Cut, halves.Counts, Own(index));
        Softmax.Normalize(Own(index));
        Refresh(nodes, index, probabilities);

        if (halves.Left is not null)
            _open.Enqueue((halves.Left, index, false));
        if (halves.Right is not null)
            _open.Enqueue((halves.Right, index, true));
        LogJoint += logChosen;
        Fingerprint = Rng.Mix(Fingerprint + (ulong)((halves.Split.Axis * ParticleSettings.MostBins) + halves.Split.Cut));
        return logTotal;
    }

    /// <summary>The finished tree. Each box has one split, which shares its number.</summary>
    public CountTree ToTree(int bins)
    {
        var tree = new CountTree(_model.Groups);
        int Box(int node) => node == None ? CountTree.Leaf : _nodes.Count - 1 - node;
        for (int i = _nodes.Count - 1; i >= 0; i--)
        {
            Node node = _nodes[i];
            var (left, right, secondLeft, secondRight) = node.Counts;
            tree.Add(node.Depth, [new(node.Split.Axis, node.Position, (double)node.Split.Cut / bins, Box(node.Left), Box(node.Right))],
                _model.Groups == 1 ? [left, right] : [left - secondLeft, secondLeft, right - secondRight, secondRight]);
        }

        return tree;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Normalize(Span<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += value;
        sum = 1 / sum;
        foreach (ref double value in values)
            value *= sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Own(int node) => CollectionsMarshal.AsSpan(_messages).Slice(2 * node * _model.Chain.States, _model.Chain.States);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Upward(int node) => CollectionsMarshal.AsSpan(_messages).Slice(((2 * node) + 1) * _model.Chain.States, _model.Chain.States);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MultiplyByUpward(int node, Span<double> values)
    {
        if (node == None)
            return;
        Span<double> message = Upward(node);
        for (int state = 0; state < values.Length; state++)
            values[state] *= message[state];
    }

    /// <summary>The probability of a node's state given every split outside its subtree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Predict(Span<Node> nodes, int node, Span<double> probabilities)
    {
        int parent = nodes[node].Parent;
        int states = probabilities.Length;
        ReadOnlySpan<double> matrix = _model.Chain.Matrix(nodes[node].Depth);
        if (parent == None)
        {
            matrix[..states].CopyTo(probabilities);
            return;
        }

        Span<double> above = stackalloc double[states];
        Span<double> own = Own(parent);
        Predict(nodes, parent, above);
        MultiplyByUpward(nodes[parent].Left == node ? nodes[parent].Right : nodes[parent].Left, above);
        for (int to = 0; to < states; to++)
        {
            double sum = 0;
            for (int from = 0; from < states; from++)
                sum += above[from] * own[from] * matrix[(from * states) + to];
            probabilities[to] = sum;
        }

        Normalize(probabilities);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refresh(Span<Node> nodes, int node, Span<double> scratch)
    {
        for (; node != None; node = nodes[node].Parent)
        {
            Own(node).CopyTo(scratch);
            MultiplyByUpward(nodes[node].Left, scratch);
            MultiplyByUpward(nodes[node].Right, scratch);
            ReadOnlySpan<double> matrix = _model.Chain.Matrix(nodes[node].Depth);
            Span<double> message = Upward(node);
            for (int from = 0, at = 0; from < message.Length; from++)
            {
                double sum = 0;
                foreach (double value in scratch)
                    sum += value * matrix[at++];
                message[from] = sum;
            }

            Normalize(message);
        }
    }

    private record struct Node(int Parent, int Left, int Right, int Depth, Split Split, double Position, SplitCounts Counts);
}
