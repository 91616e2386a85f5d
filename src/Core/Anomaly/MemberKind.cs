namespace MLNet.TreeFlow;

/// <summary>A recipe for some of the detector's flows.</summary>
/// <param name="Count">How many flows follow it: at least 2, so that every row is left out of one.</param>
/// <param name="Rows">The most rows that each one sees.</param>
/// <param name="Draws">The noisy copies that it makes of them, in all.</param>
/// <param name="Noise">The noise, as a share of a column's spread.</param>
/// <param name="Weight">The share of the score that these flows have together.</param>
/// <param name="Settings">How each is fitted.</param>
internal sealed record MemberKind(int Count, int Rows, int Draws, double Noise, double Weight, FlowSettings Settings)
{
    /// <summary>Short, coarse fits: a detector needs the outline of a density and not its detail.</summary>
    public static FlowSettings Brief { get; } = new()
    {
        BendsColumns = false,
        Margins = Stage(mostTrees: 4, patience: 2),
        Dependence = Stage(mostTrees: 40, patience: 8),
        TrialRows = 500,
        TrialTrees = 2,
    };

    public static MemberKind[] Defaults { get; } = [new(3, 2048, 2048, 0.15, 0.5, Brief), new(5, 256, 1024, 0.3, 0.5, Brief)];

    private static BoostingSettings Stage(int mostTrees, int patience) => new()
    {
        MostTrees = mostTrees,
        LearningRate = 0.4,
        ScaleExponent = 0.3,
        Bins = 32,
        CoarsensSmallNodes = true,
        SmallestNode = 10,
        LogOddsOfCutting = 0,
        Lookahead = 2,
        SmallestLookahead = 64,
        RowShare = 1,
        MostRows = int.MaxValue,
        MostAxes = 6,
        Patience = patience,
        Tolerance = 1e-3,
        DropsHarmfulTrees = true,
    };
}
