namespace MLNet.TreeFlow;

/// <summary>The rows on each side of a cut, and how many of them belong to the second group.</summary>
internal readonly record struct SplitCounts(int Left, int Right, int SecondLeft, int SecondRight);

/// <summary>
/// What the particle sampler needs of a hidden Markov Pólya tree: the chain of states, and the evidence of a split in each.
/// The first state must be the most flexible and able to reach every other, which keeps the sampler's scaled sums above zero.
/// </summary>
internal abstract class PartitionModel(StateChain chain, int groups)
{
    public StateChain Chain => chain;

    /// <summary>1, or 2 when two samples are compared.</summary>
    public int Groups => groups;

    /// <summary>Writes each state's log evidence as a ratio to the uniform. It is called from several threads at once.</summary>
    public abstract void Score(int cut, SplitCounts counts, Span<double> logs);
}
