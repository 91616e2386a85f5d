namespace MLNet.TreeFlow;

/// <summary>The three states of a two-sample tree (Awaya and Ma 2024, eq. 3 and F.2.1): the groups differ, agree here, or agree from here down.</summary>
internal static class TwoSamplePrior
{
    /// <summary>The chance of a difference at the root, or below another: the paper's γ. Below an agreement it halves with each depth.</summary>
    private const double DifferenceProbability = 0.3;

    /// <summary>The chance that the groups agree from a node down: the paper's ρ.</summary>
    private const double StopProbability = 0.3;

    /// <summary>The states' prior down to a depth.</summary>
    public static StateChain Chain(int depth)
    {
        static double[] Row(double differ) => [(1 - StopProbability) * differ, (1 - StopProbability) * (1 - differ), StopProbability];
        double[] first = Row(DifferenceProbability);
        return new(first, [.. Enumerable.Range(1, depth).Select(double[] (k) => [.. first, .. Row(Math.ScaleB(DifferenceProbability, -k)), 0, 0, 1])]);
    }
}
