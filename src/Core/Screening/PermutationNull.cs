namespace MLNet.TreeFlow;

/// <summary>The evidence that a table's slots give for shuffled labels, pooled: what chance alone looks like.</summary>
internal sealed class PermutationNull(double[] draws)
{
    // Evidence that is equal on paper differs in its last bits with the order of the sums.
    private const double Tie = 1e-9;

    private readonly double[] _sorted = [.. draws.Order()];

    /// <summary>Shuffles the labels as often as it takes to give at least so many draws.</summary>
    public static PermutationNull Of(Table features, ClassLabels labels, ColumnEvidence evidence, int fewestDraws, TrainingContext context)
    {
        int rounds = (int)Math.Ceiling(fewestDraws / (double)features.Slots.Length);
        Rng rng = context.Draws(SeedStream.ShuffledLabels);
        Action finished = context.StartStage("Weighing the evidence for shuffled labels", rounds);
        double[] Round(int round, TrainingContext inner)
        {
            SlotMeasure[] measures = Screener.Measure(features, labels.Permuted(rng.Fork(round)), evidence, inner);
            finished();
            return [.. measures.Select(measure => measure.Evidence)];
        }

        // The threads share out whichever there are more of: rounds or slots.
        IEnumerable<double[]> draws = rounds > features.Slots.Length
            ? context.Map(rounds, round => Round(round, context.Serial()))
            : Enumerable.Range(0, rounds).Select(round => Round(round, context.Nested(context.Seed)));
        return new([.. draws.SelectMany(round => round)]);
    }

    /// <summary>The evidence that at most the given share of the draws exceed.</summary>
    public double CutOff(double share) => _sorted[^(1 + (int)(share * _sorted.Length))] + Tie;

    /// <summary>The chance of at least this much evidence. A uniform draw breaks ties, so that it is uniform for an unrelated slot.</summary>
    public double PValue(double evidence, double uniform)
    {
        int above = CountAbove(evidence + Tie);
        int tied = CountAbove(evidence - Tie) - above;

        // Past the last draw, the tail of a log Bayes factor falls off about as e^−x.
        double rank = above + tied == 0 ? Math.Exp(_sorted[^1] - evidence) : above + (uniform * (tied + 1));
        return rank / (_sorted.Length + 1);
    }

    private int CountAbove(double value) => value < _sorted[0] ? _sorted.Length : _sorted.Length - 1 - SortedSearch.LastAtOrBelow(_sorted, value);
}
