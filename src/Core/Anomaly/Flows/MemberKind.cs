namespace MLNet.TreeFlow;

/// <summary>A recipe for some of the detector's flows. The kinds err in different places, so their mean beats each of them.</summary>
/// <param name="Rows">The most rows that each one sees.</param>
/// <param name="Noise">The noise added to them, as a share of a column's spread.</param>
/// <param name="Rotates">Whether each flow first turns the numeric columns by a random rotation, so that its cuts are slanted.</param>
internal sealed record MemberKind(int Rows, double Noise, bool Rotates)
{
    /// <summary>Past this many columns a flow is slow and sees little, so there are fewer and smaller ones.</summary>
    private const int MostNarrowColumns = 256;

    /// <summary>Margins need only an outline: detail in them is chance, or a cluster of anomalies.</summary>
    public static FlowSettings Settings { get; } = new()
    {
        Decorrelates = false,
        MarginStart = MarginStart.Box,
        Margins = Stage(mostTrees: 3) with { LearningRate = 0.4, ScaleExponent = 0.3, LookaheadCharge = 0 },
        Dependence = Stage(mostTrees: 14),
    };

    public static MemberKind[] For(int columnCount) => columnCount > MostNarrowColumns
        ? [new(Rows: 512, Noise: 0.2, Rotates: false)]
        : [new(Rows: 2048, Noise: 0.25, Rotates: true), new(Rows: 1024, Noise: 0.2, Rotates: false)];

    // A fixed number of bold trees: the noise, not early stopping, keeps them from overfitting.
    private static BoostingSettings Stage(int mostTrees) => new()
    {
        MostTrees = mostTrees,
        LearningRate = 0.72,
        ScaleExponent = 0.1,
        Bins = 32,
        CoarsensSmallNodes = true,
        SmallestNode = 10,
        Lookahead = 2,
        LookaheadCharge = 2,
        SmallestLookahead = 64,
        MostRows = int.MaxValue,
        MostAxes = 16,
        Patience = mostTrees,
        Tolerance = 0,
        DropsHarmfulTrees = false,
    };
}
