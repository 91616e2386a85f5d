namespace MLNet.TreeFlow;

/// <summary>Everything that decides how a flow is fitted. The defaults are the product's.</summary>
internal sealed record FlowSettings
{
    /// <summary>The algorithm of Awaya and Ma (2024) with its own settings.</summary>
    public static FlowSettings Paper { get; } = new()
    {
        LearnsStructure = false,
        Decorrelates = false,
        MarginStart = MarginStart.Box,
        Margins = new() { MostTrees = 100 },
        Dependence = new(),
    };

    /// <summary>Whether a density has rules, and a chain for the columns that suit one. Otherwise every column is in the flow.</summary>
    public bool LearnsStructure { get; init; } = true;

    /// <summary>Whether related columns are grouped, and may get a decorrelating layer ahead of the trees.</summary>
    public bool Decorrelates { get; init; } = true;

    public MarginStart MarginStart { get; init; } = MarginStart.BestShape;

    /// <summary>Whether a decorrelating layer may warp columns and use curves and scales, or must be linear.</summary>
    public bool BendsColumns { get; init; } = true;

    /// <summary>Bolder trees than the paper's, on a coarser grid and stopped sooner, so that fewer are fitted and scored.</summary>
    public BoostingSettings Margins { get; init; } = new()
    {
        MostTrees = 100,
        LearningRate = 0.3,
        ScaleExponent = 0.1,
        Bins = 64,
        CoarsensSmallNodes = true,
        Lookahead = 3,
        LookaheadCharge = 0.7,
        SmallestLookahead = 96,
        Patience = 8,
        Tolerance = 5e-5,
        DropsHarmfulTrees = true,
    };

    /// <summary>The same between columns. Each tree sees a sample of the rows and a few of the columns, which bounds its time.</summary>
    public BoostingSettings Dependence { get; init; } = new()
    {
        LearningRate = 0.3,
        ScaleExponent = 0.1,
        Bins = 64,
        CoarsensSmallNodes = true,
        Lookahead = 2,
        MostRows = 1 << 16,
        MostAxes = 5,
        Patience = 12,
        Tolerance = 1e-4,
        DropsHarmfulTrees = true,
    };

    public static FlowSettings Of(TreeFlowOptions options)
    {
        FlowSettings start = options.UsePaperAlgorithm ? Paper : new();
        BoostingSettings Adjust(BoostingSettings stage) =>
            stage with { LearningRate = options.LearningRate ?? stage.LearningRate, SmallestNode = 2 * options.MinimumExampleCountPerLeaf };
        return start with { Margins = Adjust(start.Margins), Dependence = Adjust(start.Dependence) with { MostTrees = options.NumberOfTrees } };
    }
}
