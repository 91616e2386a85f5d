namespace MLNet.TreeFlow;

/// <summary>The paired states of a hierarchical tree. State a × (common states) + b draws τ evenly from list a, and ν from list b.</summary>
/// <param name="GroupPrecisions">The lists of τ, which ties groups to the common density. Infinity makes them equal to it.</param>
/// <param name="CommonPrecisions">The lists of ν, which smooths the common density. Infinity makes it flat.</param>
/// <param name="Stickiness">How strongly a box keeps its parent's state in both chains (β).</param>
internal sealed record GroupPrior(double[][] GroupPrecisions, double[][] CommonPrecisions, double Stickiness)
{
    public StateChain Chain { get; } = StateChain.Pair(
        StateChain.Increasing(GroupPrecisions.Length, Stickiness, startInFirst: true),
        StateChain.Increasing(CommonPrecisions.Length, Stickiness, startInFirst: true));

    /// <summary>For both precisions, three slices of 1 to 10,000 and then infinity.</summary>
    public static GroupPrior Standard(double stickiness)
    {
        var slices = AdaptiveStates.Sliced(4, lowest: 0, highest: 4);
        double[][] lists = [.. Enumerable.Range(0, slices.Count - 1).Select(state => slices.Precisions(state).ToArray()), [double.PositiveInfinity]];
        return new(lists, lists, stickiness);
    }
}
