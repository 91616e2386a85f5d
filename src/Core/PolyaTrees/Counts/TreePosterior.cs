using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// The exact posterior of a <see cref="CountTree"/>'s hidden states and splits. The constructor runs the upward pass;
/// <see cref="Downward"/> gives probabilities and means. All likelihoods are ratios to the flat density, so a leaf's is 1.
/// </summary>
/// <example>
/// <code>
/// CountTree tree = DyadicTree.Build(columns, depth);
/// var (logScores, meanShares) = AdaptiveStates.Sliced(5).Score(tree);
/// var posterior = new TreePosterior(tree, StateChain.Increasing(5, 0.1), logScores);
/// double[] masses = posterior.Masses(meanShares);
/// </code>
/// </example>
internal sealed class TreePosterior
{
    /// <summary>A scaled sum below this may have lost terms to underflow.</summary>
    private const double Tiny = 1e-280;

    private readonly int _states;
    private readonly double[] _logScores;
    private readonly double[] _logGivenOwn;
    private readonly double[] _logGivenParent;

    /// <param name="tree">The boxes.</param>
    /// <param name="chain">The prior of their states.</param>
    /// <param name="logScores">log η, indexed by split × states + state: the likelihood of the split's own counts. It is kept, not copied.</param>
    public TreePosterior(CountTree tree, StateChain chain, double[] logScores)
    {
        Tree = tree;
        Chain = chain;
        _states = chain.States;
        _logScores = logScores;
        _logGivenOwn = new double[tree.BoxCount * _states];
        _logGivenParent = new double[tree.BoxCount * _states];
        Upward();
    }

    public CountTree Tree { get; }

    public StateChain Chain { get; }

    /// <summary>The log marginal likelihood, log Φ at the root.</summary>
    public double LogEvidence => LogGivenParent(Tree.Root, 0);

    /// <summary>log Z: the likelihood of everything in a box, given its own state.</summary>
    public double LogGivenOwn(int box, int state) => box == CountTree.Leaf ? 0 : _logGivenOwn[(box * _states) + state];

    /// <summary>log Φ: the likelihood of everything in a box, given its parent's state.</summary>
    public double LogGivenParent(int box, int parentState) => box == CountTree.Leaf ? 0 : _logGivenParent[(box * _states) + parentState];

    /// <summary>The log posterior probability of a box's state given its parent's. At the root any parent state will do.</summary>
    public double LogTransition(int box, int parentState, int state) =>
        Math.Log(Chain.Row(Tree.Depth(box), parentState)[state]) + LogGivenOwn(box, state) - LogGivenParent(box, parentState);

    /// <summary>The log posterior probability that a box in this state takes one of its splits.</summary>
    public double LogChoice(int box, int split, int state)
    {
        var (first, end) = Tree.SplitsOf(box);
        return end - first == 1 ? 0 : LogGivenSplit(split, state) - Math.Log(end - first) - LogGivenOwn(box, state);
    }

    /// <summary>
    /// The downward pass. With no factors it returns, at split × states + state, the posterior probability that the split's box
    /// is in the tree, has that state and takes that split. With factors, each branch to the box also counts by the product of the factors along it.
    /// </summary>
    /// <param name="left">The posterior mean of the factor for going left, indexed like the result; empty for 1.</param>
    /// <param name="right">The same for going right.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Downward(ReadOnlySpan<double> left = default, ReadOnlySpan<double> right = default)
    {
        int states = _states;

        // What reaches each box, by its parent's state.
        double[] arriving = new double[Tree.BoxCount * states];
        double[] result = new double[Tree.SplitCount * states];
        double[] own = new double[states];
        double[] scaled = new double[states];
        if (Tree.Root != CountTree.Leaf)
            arriving[Tree.Root * states] = 1;
        for (int box = Tree.Root; box >= 0; box--)
        {
            Enter(box, arriving.AsSpan(box * states, states), scaled, own);
            for (var (split, end) = Tree.SplitsOf(box); split < end; split++)
            {
                BoxSplit cut = Tree.Splits[split];
                for (int state = 0, at = split * states; state < states; state++, at++)
                {
                    if (own[state] == 0)
                        continue;
                    double reach = own[state] * Math.Exp(LogChoice(box, split, state));
                    result[at] = reach;
                    if (cut.Left != CountTree.Leaf)
                        arriving[(cut.Left * states) + state] += left.IsEmpty ? reach : reach * left[at];
                    if (cut.Right != CountTree.Leaf)
                        arriving[(cut.Right * states) + state] += right.IsEmpty ? reach : reach * right[at];
                }
            }
        }

        return result;
    }

    /// <summary>
    /// The posterior mean of the probability that passes to each side of each split, at 2 × split + side. Over the sides
    /// that are leaves it sums to 1, and spread evenly in them it is the predictive density.
    /// </summary>
    /// <param name="meanShares">The posterior mean of the left share, at split × states + state.</param>
    public double[] Masses(double[] meanShares)
    {
        double[] rightShares = Array.ConvertAll(meanShares, share => 1 - share);
        double[] reach = Downward(meanShares, rightShares);
        double[] masses = new double[2 * Tree.SplitCount];
        for (int split = 0, at = 0; split < Tree.SplitCount; split++)
        {
            for (int state = 0; state < _states; state++, at++)
            {
                masses[2 * split] += reach[at] * meanShares[at];
                masses[(2 * split) + 1] += reach[at] * rightShares[at];
            }
        }

        return masses;
    }

    /// <summary>Draws a box's state and split from the posterior, given its parent's state.</summary>
    public (int State, int Split) Draw(int box, int parentState, Rng rng)
    {
        var (first, end) = Tree.SplitsOf(box);
        Span<double> weights = stackalloc double[Math.Max(_states, end - first)];
        ReadOnlySpan<double> row = Chain.Row(Tree.Depth(box), parentState);
        for (int i = 0; i < _states; i++)
            weights[i] = row[i] == 0 ? 0 : row[i] * Math.Exp(LogGivenOwn(box, i) - LogGivenParent(box, parentState));
        int state = rng.Choose(weights[.._states]);
        for (int split = first; split < end; split++)
            weights[split - first] = Math.Exp(LogChoice(box, split, state));
        return (state, first + rng.Choose(weights[..(end - first)]));
    }

    /// <summary>Writes exp(log − largest) for each log, and returns the largest.</summary>
    private static double Scale(ReadOnlySpan<double> logs, Span<double> scaled)
    {
        double largest = double.MinValue;
        foreach (double log in logs)
            largest = log > largest ? log : largest;
        for (int i = 0; i < logs.Length; i++)
            scaled[i] = logs[i] == largest ? 1 : Math.Exp(logs[i] - largest);
        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<double> row, ReadOnlySpan<double> scaled)
    {
        double sum = 0;
        for (int i = 0; i < row.Length; i++)
            sum += row[i] * scaled[i];
        return sum;
    }

    /// <summary>Every term may be impossible here, for which <see cref="Softmax.LogSumExp"/> alone would give NaN.</summary>
    private static double LogSum(ReadOnlySpan<double> logs) =>
        logs.ContainsAnyExcept(double.NegativeInfinity) ? Softmax.LogSumExp(logs) : double.NegativeInfinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double LogGivenSplit(int split, int state)
    {
        ref readonly BoxSplit cut = ref Tree.Splits[split];
        return _logScores[(split * _states) + state] + LogGivenParent(cut.Left, state) + LogGivenParent(cut.Right, state);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Upward()
    {
        int states = _states;
        double[] scaled = new double[states];
        double[] terms = new double[states];
        for (int box = 0; box < Tree.BoxCount; box++)
        {
            var (first, end) = Tree.SplitsOf(box);
            if (terms.Length < end - first)
                terms = new double[end - first];
            Span<double> own = _logGivenOwn.AsSpan(box * states, states);
            double logCount = Math.Log(end - first);
            for (int state = 0; state < states; state++)
            {
                for (int split = first; split < end; split++)
                    terms[split - first] = LogGivenSplit(split, state);
                own[state] = end - first == 1 ? terms[0] : LogSum(terms.AsSpan(0, end - first)) - logCount;
            }

            double largest = Scale(own, scaled);
            ReadOnlySpan<double> matrix = Chain.Matrix(Tree.Depth(box));
            for (int parent = 0; parent < states; parent++)
            {
                ReadOnlySpan<double> row = matrix.Slice(parent * states, states);
                double sum = Dot(row, scaled);
                if (sum < Tiny)
                {
                    for (int state = 0; state < states; state++)
                        terms[state] = Math.Log(row[state]) + own[state];
                }

                _logGivenParent[(box * states) + parent] = sum < Tiny ? LogSum(terms.AsSpan(0, states)) : largest + Math.Log(sum);
            }
        }
    }

    /// <summary>Turns what reaches a box by its parent's state into the same by its own, through the posterior transitions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Enter(int box, ReadOnlySpan<double> arriving, Span<double> scaled, Span<double> own)
    {
        own.Clear();
        Scale(_logGivenOwn.AsSpan(box * _states, _states), scaled);
        for (int parent = 0; parent < _states; parent++)
        {
            if (arriving[parent] == 0)
                continue;
            ReadOnlySpan<double> row = Chain.Row(Tree.Depth(box), parent);
            double sum = Dot(row, scaled);
            double inverse = 1 / sum;
            for (int state = 0; state < _states; state++)
                own[state] += arriving[parent] * (sum < Tiny ? Math.Exp(LogTransition(box, parent, state)) : row[state] * scaled[state] * inverse);
        }
    }
}
