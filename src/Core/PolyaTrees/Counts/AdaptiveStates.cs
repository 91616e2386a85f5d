namespace MLNet.TreeFlow;

/// <summary>
/// What the hidden states of a density tree mean. In each, a split's left share is Beta(mν, (1 − m)ν) with the precision ν
/// drawn evenly from the state's own list. An empty list stands for ν = ∞: the box is flat. Immutable.
/// </summary>
/// <param name="precisions">Each state's list.</param>
/// <param name="growth">The precisions at depth k are multiplied by (k + 1) to this power; 2 gives the classical tree.</param>
internal sealed class AdaptiveStates(double[][] precisions, double growth = 0)
{
    private readonly int _longest = precisions.Max(list => list.Length);

    public int Count => precisions.Length;

    /// <summary>
    /// The states of Ma (2017):
    /// all but the last share a range of log10 ν in equal slices, each stood for by its midpoints. The last is flat.
    /// </summary>
    public static AdaptiveStates Sliced(int states, double lowest = -1, double highest = 4, int points = 5)
    {
        int count = (states - 1) * points;
        double Precision(int i) => Math.Pow(10, lowest + ((highest - lowest) * (i + 0.5) / count));
        return new([.. Enumerable.Range(0, count).Select(Precision).Chunk(points), []]);
    }

    /// <summary>log η(ν): the probability of a split's counts at one precision, as a ratio to their probability in a flat box.</summary>
    public static double LogRatio(double precision, double share, double left, double right) =>
        NodeEvidence.LogBeta(share * precision, (1 - share) * precision, left, right) - LogFlat(share, left, right);

    /// <summary>Draws a split's left share from its Beta posterior at one precision, given its prior mean and its counts.</summary>
    public static double DrawShare(double precision, double share, double left, double right, Rng rng) =>
        BetaSampler.Draw(rng, (share * precision) + left, ((1 - share) * precision) + right);

    /// <summary>A state's precisions at the root.</summary>
    public ReadOnlySpan<double> Precisions(int state) => precisions[state];

    /// <summary>Scores one split in every state, without allocating.</summary>
    /// <param name="share">The left side's share of the volume (m).</param>
    /// <param name="left">The count on the left.</param>
    /// <param name="right">The count on the right.</param>
    /// <param name="logScores">Receives log η for each state.</param>
    /// <param name="meanShares">Unless empty, receives the posterior mean of the left share in each state.</param>
    /// <param name="depth">The box's depth, which matters only if the precisions grow.</param>
    public void Score(double share, double left, double right, Span<double> logScores, Span<double> meanShares = default, int depth = 0)
    {
        Span<double> buffer = stackalloc double[_longest];
        double scale = Scale(depth);
        double flat = LogFlat(share, left, right);
        for (int state = 0; state < precisions.Length; state++)
        {
            double[] list = precisions[state];
            logScores[state] = list.Length == 0 ? 0 : Weigh(list, scale, share, left, right, buffer) - Math.Log(list.Length) - flat;
            if (meanShares.IsEmpty)
                continue;
            double mean = list.Length == 0 ? share : 0;
            for (int i = 0; i < list.Length; i++)
                mean += buffer[i] * ((share * scale * list[i]) + left) / ((scale * list[i]) + left + right);
            meanShares[state] = mean;
        }
    }

    /// <summary>
    /// Scores every split of a tree on the counts of all groups together.
    /// Both results are indexed by split × <see cref="Count"/> + state; the shares are empty if not asked for.
    /// </summary>
    public (double[] LogScores, double[] MeanShares) Score(CountTree tree, bool meanShares = true)
    {
        int states = Count;
        double[] logScores = new double[tree.SplitCount * states];
        double[] shares = new double[meanShares ? logScores.Length : 0];

        // Most splits are deep ones with few rows, so the same counts come up again and again.
        var scored = new Dictionary<(double Left, double Right, int Depth), int>();
        for (int box = 0; box < tree.BoxCount; box++)
        {
            int depth = growth == 0 ? 0 : tree.Depth(box);
            for (var (split, end) = tree.SplitsOf(box); split < end; split++)
            {
                double share = tree.Splits[split].Share;
                double left = tree.Total(split, 0);
                double right = tree.Total(split, 1);
                int at = split * states;
                if (share == 0.5 && scored.TryGetValue((left, right, depth), out int earlier))
                {
                    Array.Copy(logScores, earlier, logScores, at, states);
                    if (meanShares)
                        Array.Copy(shares, earlier, shares, at, states);
                    continue;
                }

                Score(share, left, right, logScores.AsSpan(at, states), meanShares ? shares.AsSpan(at, states) : default, depth);
                if (share == 0.5)
                    scored[(left, right, depth)] = at;
            }
        }

        return (logScores, shares);
    }

    /// <summary>Draws a split's precision from its posterior in one state: infinity in the flat one.</summary>
    public double DrawPrecision(int state, double share, double left, double right, int depth, Rng rng) =>
        DrawPrecision(state, PrecisionWeights(state, share, left, right, depth), depth, rng);

    /// <summary>The same, from the split's <see cref="PrecisionWeights"/>.</summary>
    public double DrawPrecision(int state, double[] weights, int depth, Rng rng) =>
        weights.Length == 0 ? double.PositiveInfinity : Scale(depth) * precisions[state][rng.Choose(weights)];

    /// <summary>The posterior probability of each of a state's precisions at a split.</summary>
    public double[] PrecisionWeights(int state, double share, double left, double right, int depth)
    {
        double[] list = precisions[state];
        if (list.Length == 0)
            return [];
        double[] weights = new double[list.Length];
        Weigh(list, Scale(depth), share, left, right, weights);
        return weights;
    }

    private static double LogFlat(double share, double left, double right) => (left * Math.Log(share)) + (right * Math.Log(1 - share));

    /// <summary>Writes each precision's posterior probability, and returns the log of the sum of their likelihoods.</summary>
    private static double Weigh(double[] list, double scale, double share, double left, double right, Span<double> weights)
    {
        for (int i = 0; i < list.Length; i++)
            weights[i] = NodeEvidence.LogBeta(share * scale * list[i], (1 - share) * scale * list[i], left, right);
        return Softmax.Normalize(weights[..list.Length]);
    }

    private double Scale(int depth) => growth == 0 ? 1 : Math.Pow(depth + 1, growth);
}
