namespace MLNet.TreeFlow;

/// <summary>
/// A recipe for some of the detector's flows. The kinds err in different places, so their mean beats each of them.
/// The figures were chosen with the 12 sets of <c>anomalies</c>.
/// </summary>
/// <param name="Rows">The most rows that each one sees.</param>
/// <param name="Noise">The noise added to them, as a share of a column's spread.</param>
/// <param name="Rotates">Whether each flow first turns the numeric columns by a random rotation, so that its cuts are slanted.</param>
internal sealed record MemberKind(int Rows, double Noise, bool Rotates)
{
    /// <summary>Past this many columns a flow is slow and sees little, so there are fewer and smaller ones.</summary>
    private const int MostNarrowColumns = 256;

    /// <summary>Every row is scored by every tree, so they are few. The margins get fewest, since detail in them is chance or a cluster of anomalies.</summary>
    private const int MarginTrees = 3;
    private const int DependenceTrees = 14;

    /// <summary>So few trees must each go most of the way. The noise, not early stopping, keeps them from overfitting.</summary>
    private const double BoldRate = 0.72;

    /// <summary>More rows show finer structure and take longer. More noise hides it, and with it the anomalies among the training rows.</summary>
    private static readonly MemberKind Slanted = new(Rows: 2048, Noise: 0.25, Rotates: true);
    private static readonly MemberKind Upright = new(Rows: 1024, Noise: 0.2, Rotates: false);
    private static readonly MemberKind Wide = Upright with { Rows = 512 };

    /// <summary>How a flow of any kind is fitted.</summary>
    public static FlowSettings Settings { get; } = new()
    {
        Decorrelates = false,
        MarginStart = MarginStart.Box,

        // Margins need only an outline, so their trees move less, above all in small boxes. They look ahead free of charge.
        Margins = Stage(MarginTrees) with { LearningRate = 0.4, ScaleExponent = 0.3, LookaheadCharge = 0 },
        Dependence = Stage(DependenceTrees),
    };

    public static MemberKind[] For(int columnCount) => columnCount > MostNarrowColumns ? [Wide] : [Slanted, Upright];

    private static BoostingSettings Stage(int mostTrees) => new()
    {
        // The number of trees is fixed: held-out rows neither stop them nor drop one.
        MostTrees = mostTrees,
        Patience = mostTrees,
        DropsHarmfulTrees = false,

        // With so small an exponent, small boxes learn nearly as fast as large ones.
        LearningRate = BoldRate,
        ScaleExponent = 0.1,

        // Blurred rows have no sharp edge for a fine grid to find.
        Bins = 32,
        CoarsensSmallNodes = true,

        // A bold tree would make much of a chance cut, so one beneath a look-ahead needs e² times the evidence.
        Lookahead = 2,
        LookaheadCharge = 2,

        // A node's time grows with the columns that it chooses among.
        MostAxes = 16,
    };
}
