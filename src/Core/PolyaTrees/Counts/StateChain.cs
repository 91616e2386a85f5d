namespace MLNet.TreeFlow;

/// <summary>The prior of the boxes' hidden states: a Markov chain that runs from the root down every branch.</summary>
internal sealed class StateChain
{
    private readonly double[][] _transitions;

    /// <param name="initial">The probability of each state at the root.</param>
    /// <param name="transitions">
    /// Row-major matrices, from the parent's state to the child's, into depth 1, 2 and so on.
    /// The last serves all deeper boxes.
    /// </param>
    public StateChain(double[] initial, params double[][] transitions)
    {
        States = initial.Length;
        _transitions = [[.. initial.SelectMany(_ => initial)], .. transitions];
    }

    public int States { get; }

    /// <summary>The chain of Ma (2017): a child keeps its parent's state or takes a later one, with weight exp(−β × the distance).</summary>
    /// <param name="states">The number of states (I).</param>
    /// <param name="stickiness">How strongly a child keeps its parent's state (β).</param>
    /// <param name="startInFirst">Whether the root is drawn like a child of the first state, and not evenly.</param>
    public static StateChain Increasing(int states, double stickiness, bool startInFirst = false)
    {
        var matrix = new double[states * states];
        for (int from = 0; from < states; from++)
        {
            Span<double> row = matrix.AsSpan((from * states) + from, states - from);
            for (int step = 0; step < row.Length; step++)
                row[step] = -stickiness * step;
            Softmax.Normalize(row);
        }

        return new(startInFirst ? matrix[..states] : [.. Enumerable.Repeat(1.0 / states, states)], matrix);
    }

    /// <summary>The chain of the optional tree: state 0 goes on, and state 1 stops for good.</summary>
    public static StateChain Stopping(double probability) => new([1 - probability, probability], [1 - probability, probability, 0, 1]);

    /// <summary>Two independent chains as one, whose state (a, b) is numbered a × second.States + b.</summary>
    public static StateChain Pair(StateChain first, StateChain second)
    {
        int inner = second.States;
        int states = first.States * inner;
        double[] Product(int depth) => [.. Enumerable.Range(0, states * states).Select(at =>
            first.Row(depth, at / states / inner)[at % states / inner] * second.Row(depth, at / states % inner)[at % inner])];
        return new(Product(0)[..states], [.. Enumerable.Range(1, Math.Max(first._transitions.Length, second._transitions.Length) - 1).Select(Product)]);
    }

    /// <summary>The probability of each state in a box at this depth, given its parent's. At the root every row is the initial vector.</summary>
    public ReadOnlySpan<double> Row(int depth, int parentState) => Matrix(depth).Slice(parentState * States, States);

    /// <summary>Every <see cref="Row"/> of one depth.</summary>
    public ReadOnlySpan<double> Matrix(int depth) => _transitions[Math.Min(depth, _transitions.Length - 1)];
}
