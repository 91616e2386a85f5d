using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>The adaptive tree's states (Awaya and Ma 2024, F.1.1), scored from tables that are fast enough for the sampler.</summary>
internal sealed class DensityPartitionModel : PartitionModel
{
    /// <summary>The paper's states, of which the last is flat, and how strongly a box keeps its parent's.</summary>
    private const int StateCount = 5;
    private const int FiniteStates = StateCount - 1;
    private const double Stickiness = 0.1;

    /// <summary>Boxes of up to so many rows are scored from tables, whose memory grows as the square of this.</summary>
    private const int MostRemembered = 128;

    private readonly CutEvidence _evidence;
    private readonly int _points = States.Precisions(0).Length;
    private readonly int _bins;

    // Most boxes are small, and their counts recur. By the box's count, then the left count, the cut and the state.
    private readonly double[]?[] _remembered = new double[MostRemembered + 1][];

    public DensityPartitionModel(int bins, int rows)
        : base(Prior, groups: 1)
    {
        _bins = bins;
        _evidence = new([.. Enumerable.Range(0, FiniteStates).SelectMany(state => States.Precisions(state).ToArray())], bins, rows);
    }

    public static AdaptiveStates States { get; } = AdaptiveStates.Sliced(StateCount);

    public static StateChain Prior { get; } = StateChain.Increasing(StateCount, Stickiness);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Score(int cut, SplitCounts counts, Span<double> logs)
    {
        int total = counts.Left + counts.Right;
        logs[FiniteStates] = 0;
        if (total > MostRemembered)
        {
            Compute(cut, counts.Left, counts.Right, logs);
            return;
        }

        double[] table = Volatile.Read(ref _remembered[total]) ?? Remember(total);
        for (int state = 0, at = ((counts.Left * _bins) + cut) * FiniteStates; state < FiniteStates; state++)
            logs[state] = table[at + state];
    }

    // Two threads may both get here; they write equal tables.
    private double[] Remember(int total)
    {
        var table = new double[(total + 1) * _bins * FiniteStates];
        for (int left = 0; left <= total; left++)
        {
            for (int cut = 1; cut < _bins; cut++)
                Compute(cut, left, total - left, table.AsSpan(((left * _bins) + cut) * FiniteStates));
        }

        Volatile.Write(ref _remembered[total], table);
        return table;
    }

    /// <summary>Each state's <see cref="Softmax.LogMean"/> over its precisions, written out so that all states share one vector exponential.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compute(int cut, int left, int right, Span<double> logs)
    {
        Span<double> terms = stackalloc double[FiniteStates * _points];
        _evidence.Write(cut, left, right, terms);
        for (int state = 0; state < FiniteStates; state++)
        {
            Span<double> own = terms.Slice(state * _points, _points);
            double largest = own[0];
            foreach (double term in own)
                largest = double.MaxNative(largest, term);
            foreach (ref double term in own)
                term = double.MaxNative(term - largest, OpenBox.LowestLog);
            logs[state] = largest;
        }

        TensorPrimitives.Exp(terms, terms);
        for (int state = 0; state < FiniteStates; state++)
        {
            double sum = 0;
            foreach (double term in terms.Slice(state * _points, _points))
                sum += term;
            logs[state] += Math.Log(sum / _points);
        }
    }
}
