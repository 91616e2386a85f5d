namespace MLNet.TreeFlow;

/// <summary>A recipe for some of the detector's flows. The kinds err in different places, so their mean beats each of them.</summary>
/// <param name="Count">How many flows follow it: at least 2, so that every row is left out of one.</param>
/// <param name="Rows">The most rows that each one sees.</param>
/// <param name="Noise">The noise added to them, as a share of a column's spread.</param>
/// <param name="Weight">Their joint share of the flows' mean, or of the checks'.</param>
/// <param name="Settings">How each is fitted.</param>
internal sealed record MemberKind(int Count, int Rows, double Noise, double Weight, FlowSettings Settings)
{
    /// <summary>Past this many columns, one broken relation is lost in the chance variation of the rest, and is slow to look for.</summary>
    public const int MostRelatedColumns = 256;

    /// <summary>Whether each is a <see cref="RelationCheck"/>: a flow's layers with no trees.</summary>
    public bool ChecksRelations { get; init; }

    /// <summary>Whether each flow first turns the numeric columns by a random rotation, so that its cuts are slanted.</summary>
    public bool Rotates { get; init; }

    /// <summary>Whether a column's spread is that of its middle half, which a long tail does not widen.</summary>
    public bool FollowsQuartiles { get; init; }

    /// <summary>Margins need only an outline: detail in them is chance, or a cluster of anomalies.</summary>
    public static BoostingSettings Margins { get; } = Stage(mostTrees: 3) with { LearningRate = 0.4, ScaleExponent = 0.3, LookaheadCharge = 0 };

    public static MemberKind[] For(int columnCount)
    {
        FlowSettings plain = new() { IsPaper = true, Margins = Margins, Dependence = Stage(mostTrees: 14) };
        return columnCount > MostRelatedColumns
            ? [new(2, 512, 0.25, 0.5, plain) { Rotates = true }, new(2, 512, 0.2, 0.5, plain)]
            :
            [
                new(4, 2048, 0.25, 0.55, plain) { Rotates = true },
                new(4, 1024, 0.2, 0.45, plain),
                new(2, 1024, 0.07, 1, new() { BendsColumns = false }) { ChecksRelations = true, FollowsQuartiles = true },
            ];
    }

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
