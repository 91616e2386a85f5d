using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>Rows that a booster learns from or stops on, with their scores so far.</summary>
internal sealed class BoostedRows : IDisposable
{
    /// <summary>The rows of one task. Sums are added task by task, so the number of threads changes nothing.</summary>
    private const int RowsPerTask = 16_384;

    private readonly Memory<float> _targets;
    private readonly Memory<float> _weights;
    private readonly Memory<float> _scores;
    private readonly float[] _gradients;
    private readonly float[] _curvatures;
    private readonly long[] _packed;

    /// <param name="features">The table.</param>
    /// <param name="rows">The rows of the table to use.</param>
    /// <param name="targets">The target of each of those rows.</param>
    /// <param name="weights">The weight of each, or none for 1.</param>
    /// <param name="scores">The score that each starts from. Boosting adds to them.</param>
    public BoostedRows(IReadOnlyList<BinnedFeature> features, ReadOnlySpan<int> rows, Memory<float> targets, Memory<float> weights, Memory<float> scores)
    {
        Table = new(features, rows);
        _scores = scores;
        _targets = targets;
        _weights = weights.IsEmpty ? Enumerable.Repeat(1f, rows.Length).ToArray() : weights;
        _gradients = ArrayPool<float>.Shared.Rent(rows.Length);
        _curvatures = ArrayPool<float>.Shared.Rent(rows.Length);
        _packed = ArrayPool<long>.Shared.Rent(rows.Length);
    }

    public BinnedRows Table { get; }

    public Span<float> Scores => _scores.Span;

    private int Tasks => (Table.RowCount + RowsPerTask - 1) / RowsPerTask;

    /// <summary>The weighted loss at the present scores.</summary>
    public double Loss(BoosterLoss loss)
    {
        if (loss == BoosterLoss.Logistic)
            return Logistic.Errors(Scores, _targets.Span, _weights.Span, _gradients, _curvatures);
        Span<float> scores = Scores;
        Span<float> targets = _targets.Span;
        Span<float> weights = _weights.Span;
        double sum = 0;
        for (int row = 0; row < scores.Length; row++)
            sum += 0.5 * weights[row] * (scores[row] - targets[row]) * (scores[row] - targets[row]);
        return sum;
    }

    /// <summary>Each row's packed gradient and curvature at the present scores.</summary>
    public (long[] Packed, GradientScale Scale) Gradients(BoosterLoss loss, TrainingContext context)
    {
        var sums = context.Map(Tasks, task => Differentiate(loss, RangeOf(task)));
        var scale = GradientScale.Of(sums.Sum(sum => sum.Gradients), sums.Sum(sum => sum.Curvatures));
        context.For(Tasks, task => scale.Pack(_gradients.AsSpan(RangeOf(task)), _curvatures.AsSpan(RangeOf(task)), _packed.AsSpan(RangeOf(task))));
        return (_packed, scale);
    }

    /// <summary>Adds a tree that was grown on other rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(BinNode[] tree)
    {
        using var rows = new Scratch<int>(Scores.Length);
        using var scratch = new Scratch<int>(Scores.Length);
        Arrays.Count(rows.Span);
        Add(tree, 0, rows.Span, scratch.Span);
    }

    public void Dispose()
    {
        Table.Dispose();
        ArrayPool<float>.Shared.Return(_gradients);
        ArrayPool<float>.Shared.Return(_curvatures);
        ArrayPool<long>.Shared.Return(_packed);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(BinNode[] tree, int at, Span<int> rows, Span<int> scratch)
    {
        BinNode node = tree[at];
        if (node.IsLeaf)
        {
            Span<float> scores = Scores;
            foreach (int row in rows)
                scores[row] += node.Value;
            return;
        }
        int lefts = Histograms.Partition(rows, Table.Feature(node.Feature), node.Right, scratch);
        Add(tree, node.Left, rows[..lefts], scratch);
        Add(tree, node.Left + 1, rows[lefts..], scratch);
    }

    private Range RangeOf(int task) => (task * RowsPerTask)..Math.Min((task + 1) * RowsPerTask, Table.RowCount);

    private (double Gradients, double Curvatures) Differentiate(BoosterLoss loss, Range rows)
    {
        Span<float> gradients = _gradients.AsSpan(rows);
        Span<float> curvatures = _curvatures.AsSpan(rows);
        ReadOnlySpan<float> weights = _weights.Span[rows];
        if (loss == BoosterLoss.Logistic)
        {
            Logistic.Slopes(Scores[rows], _targets.Span[rows], weights, gradients, curvatures);
        }
        else
        {
            TensorPrimitives.Subtract(Scores[rows], _targets.Span[rows], gradients);
            TensorPrimitives.Multiply(gradients, weights, gradients);
            weights.CopyTo(curvatures);
        }
        return (SumOfSizes(gradients), SumOfSizes(curvatures));
    }

    // A library's order of summing may depend on where a span lies in memory.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SumOfSizes(ReadOnlySpan<float> values)
    {
        Vector<float> sums = Vector<float>.Zero;
        int i = 0;
        for (; i + Vector<float>.Count <= values.Length; i += Vector<float>.Count)
            sums += Vector.Abs(new Vector<float>(values[i..]));
        double sum = Vector.Sum(sums);
        for (; i < values.Length; i++)
            sum += Math.Abs(values[i]);
        return sum;
    }
}
