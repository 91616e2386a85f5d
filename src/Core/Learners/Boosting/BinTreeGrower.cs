using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// Grows trees on binned rows, always cutting the leaf that gains most. Only the smaller child is counted: the larger is its parent less that.
/// </summary>
internal sealed class BinTreeGrower(BinnedRows table, BoosterSettings settings, TrainingContext context) : IDisposable
{
    /// <summary>With fewer cells than this for each thread, waking another costs more than it saves.</summary>
    private const int CellsPerTask = 60_000;

    /// <summary>A run of rows this long stays in the nearest cache while it is read once for every four features.</summary>
    private const int RowsPerPass = 256;

    private readonly CutFinder _finder = new(table, settings);
    private readonly int[] _rows = ArrayPool<int>.Shared.Rent(table.RowCount);
    private readonly int[] _scratch = ArrayPool<int>.Shared.Rent(table.RowCount);
    private readonly Stack<long[]> _spareHistograms = [];
    private readonly List<Leaf> _leaves = [];
    private readonly int _binCount = table.Offsets[^1];

    /// <summary>The loss that each feature's cuts have gained, over all trees so far.</summary>
    public double[] Gains { get; } = new double[table.Width];

    /// <summary>Grows a tree and adds its values to the rows' scores; null if no cut gains enough.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BinNode[]? Grow(long[] gradients, GradientScale scale, Span<float> scores, Rng rng)
    {
        Arrays.Count(_rows.AsSpan(0, table.RowCount));
        long[] histogram = Count(0, table.RowCount, gradients);
        long total = TensorPrimitives.Sum<long>(histogram.AsSpan(0, table.Offsets[1]));
        List<BinNode> nodes = [default];
        _leaves.Add(new(0, 0, table.RowCount, total, histogram) { Cut = _finder.Find(histogram, total, scale, rng) });

        while (_leaves.Count < settings.MostLeaves && BestLeaf() is { } leaf)
        {
            _leaves.RemoveAt(_leaves.FindIndex(other => other.Node == leaf.Node));
            nodes[leaf.Node] = new(leaf.Cut.Feature, leaf.Cut.Right, nodes.Count, 0);
            Gains[leaf.Cut.Feature] += leaf.Cut.Gain;
            settings.Trust?.Trust(leaf.Cut.Feature);
            Split(leaf, nodes.Count, gradients, scale, rng);
            nodes.AddRange(default(BinNode), default);
        }

        foreach (Leaf leaf in _leaves)
        {
            float step = -scale.GradientOf(leaf.Sum) / (scale.CurvatureOf(leaf.Sum) + settings.Shrinkage);
            float value = nodes.Count == 1 ? 0 : settings.LearningRate * Math.Clamp(step, -settings.LargestStep, settings.LargestStep);
            nodes[leaf.Node] = BinNode.Leaf(value);
            AddTo(scores, _rows.AsSpan(leaf.First, leaf.Count), value);
            if (leaf.Histogram is not null)
                _spareHistograms.Push(leaf.Histogram);
        }
        _leaves.Clear();
        return nodes.Count == 1 ? null : [.. nodes];
    }

    public void Dispose()
    {
        ArrayPool<int>.Shared.Return(_rows);
        ArrayPool<int>.Shared.Return(_scratch);
        foreach (long[] histogram in _spareHistograms)
            ArrayPool<long>.Shared.Return(histogram);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTo(Span<float> scores, ReadOnlySpan<int> rows, float value)
    {
        foreach (int row in rows)
            scores[row] += value;
    }

    private Leaf? BestLeaf()
    {
        Leaf? best = null;
        foreach (Leaf leaf in _leaves)
        {
            if (leaf.Cut.Gain > (best?.Cut.Gain ?? 0))
                best = leaf;
        }
        return best;
    }

    private void Split(Leaf parent, int firstNode, long[] gradients, GradientScale scale, Rng rng)
    {
        LeafCut cut = parent.Cut;
        int lefts = Histograms.Partition(_rows.AsSpan(parent.First, parent.Count), table.Feature(cut.Feature), cut.Right, _scratch);
        var left = new Leaf(firstNode, parent.First, lefts, cut.LeftSum, null);
        var right = new Leaf(firstNode + 1, parent.First + lefts, parent.Count - lefts, parent.Sum - cut.LeftSum, null);
        var (smaller, larger) = left.Count <= right.Count ? (left, right) : (right, left);
        larger = larger with { Histogram = parent.Histogram };

        bool isLastCut = _leaves.Count + 2 == settings.MostLeaves;
        if (!isLastCut)
        {
            smaller = smaller with { Histogram = Count(smaller.First, smaller.Count, gradients) };
            Span<long> rest = larger.Histogram.AsSpan(0, _binCount);
            TensorPrimitives.Subtract(rest, smaller.Histogram.AsSpan(0, _binCount), rest);
        }
        foreach (Leaf child in (ReadOnlySpan<Leaf>)[smaller, larger])
        {
            bool canBeCut = !isLastCut && scale.CurvatureOf(child.Sum) >= 2 * settings.LeastLeafWeight;
            child.Cut = canBeCut ? _finder.Find(child.Histogram, child.Sum, scale, rng) : default;
            _leaves.Add(child);
        }
    }

    /// <summary>The histogram of a run of the rows.</summary>
    private long[] Count(int first, int count, long[] gradients)
    {
        int tasks = (int)Math.Clamp((long)count * table.Width / CellsPerTask, 1, context.Threads);
        if (tasks == 1)
            return Count(first, first + count, gradients, NewHistogram());
        long[][] parts = [.. Enumerable.Range(0, tasks).Select(_ => NewHistogram())];
        int Start(int task) => first + (int)((long)count * task / tasks);
        context.For(tasks, task => Count(Start(task), Start(task + 1), gradients, parts[task]));
        Span<long> sums = parts[0].AsSpan(0, _binCount);
        foreach (long[] part in parts[1..])
        {
            TensorPrimitives.Add(sums, part.AsSpan(0, _binCount), sums);
            _spareHistograms.Push(part);
        }
        return parts[0];
    }

    private long[] Count(int first, int end, long[] gradients, long[] histogram)
    {
        histogram.AsSpan(0, _binCount).Clear();
        for (; first < end; first += RowsPerPass)
            Histograms.Add(table, _rows.AsSpan(first, Math.Min(RowsPerPass, end - first)), gradients, histogram);
        return histogram;
    }

    private long[] NewHistogram() => _spareHistograms.TryPop(out long[]? spare) ? spare : ArrayPool<long>.Shared.Rent(_binCount);

    /// <summary>A leaf of the tree that is growing: its node, its run of the rows, and their packed gradient.</summary>
    private sealed record Leaf(int Node, int First, int Count, long Sum, long[]? Histogram)
    {
        public LeafCut Cut { get; set; }
    }
}
