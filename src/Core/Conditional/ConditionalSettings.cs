namespace MLNet.TreeFlow;

/// <summary>Everything that decides how conditional trees are grown. The defaults are the product's.</summary>
internal sealed record ConditionalSettings
{
    /// <summary>The bins whose edges are a node's candidate cuts on each axis.</summary>
    public const int Bins = 21;

    /// <summary>What a cut is charged for each unit of distance from the middle of its box: the paper's η.</summary>
    public const double ImbalancePenalty = 0.1;

    /// <summary>How much more slowly small boxes learn: the paper's γ.</summary>
    public const double ScaleExponent = 0.5;

    /// <summary>A stage stops when this many trees in a row have added no more than <see cref="Tolerance"/> each to the held-out log-density.</summary>
    public const int Patience = 10;

    /// <summary>A node uses its features when their score statistic is this many times what chance gives.</summary>
    public const double FeatureThreshold = 1.5;

    /// <summary>The log-likelihood that a cut must gain to count as evidence.</summary>
    public const double SmallestGain = 2.5;

    private ConditionalSettings(ConditionalTreeFlowOptions options)
    {
        Options = options;
        LearnsLocation = options.UseLocationAndScale;
        PrefersChain = options.ChainLabels;
    }

    public ConditionalTreeFlowOptions Options { get; }

    /// <summary>How far the root's probability moves toward its classifier's: the paper's c₀.</summary>
    public double LearningRate { get; private init; } = 0.15;

    public double Tolerance { get; private init; } = 2.5e-4;

    /// <summary>The share of the training rows that one tree is grown on.</summary>
    public double RowShare { get; private init; } = 0.7;

    public int MostRows { get; private init; } = 12_000;

    /// <summary>A classifier that is not linear is slower, and gets fewer rows.</summary>
    public int MostNonlinearRows { get; private init; } = 6000;

    /// <summary>The fewest rows from which a classifier that is not linear can learn more than noise.</summary>
    public int SmallestNonlinearNode { get; private init; } = 60;

    /// <summary>The most features that one tree's classifiers see.</summary>
    public int MostInputs { get; private init; } = 24;

    /// <summary>Whether a classifier is fitted for every candidate cut, and not only for the one that a score statistic picks.</summary>
    public bool FitsEveryCut { get; private init; }

    /// <summary>Whether a label's location and scale are learned ahead of the trees.</summary>
    public bool LearnsLocation { get; private init; }

    /// <summary>Whether a single label's interval widens for rows unlike those in training.</summary>
    public bool WidensForDoubt { get; private init; } = true;

    /// <summary>Whether a label's repeated values are taken for rounding, and get no probability of their own.</summary>
    public bool SpreadsTies { get; private init; }

    /// <summary>Whether several labels are chained even where they could be rotated.</summary>
    public bool PrefersChain { get; private init; }

    public MixtureRule MixtureRule { get; private init; } = MixtureRule.HeldOutLikelihood;

    public MarginStart MarginStart { get; private init; } = MarginStart.BestShape;

    public BoostingSettings Margins { get; private init; } = new FlowSettings().Margins with { MostTrees = 50, LearningRate = 0.2, Lookahead = 1 };

    public static ConditionalSettings Of(ConditionalTreeFlowOptions options)
    {
        var usual = new ConditionalSettings(options);
        ConditionalSettings start = options.UsePaperAlgorithm ? usual.Paper() : usual;
        return start with { LearningRate = options.LearningRate ?? start.LearningRate };
    }

    /// <summary>The algorithm of Wang, Awaya and Ma (2024) with its own settings.</summary>
    private ConditionalSettings Paper() => this with
    {
        LearningRate = 0.05,
        Tolerance = 0,
        RowShare = 1,
        MostRows = int.MaxValue,
        MostNonlinearRows = int.MaxValue,
        SmallestNonlinearNode = 0,
        MostInputs = Network.MostUnits,
        FitsEveryCut = true,
        LearnsLocation = false,
        WidensForDoubt = false,
        SpreadsTies = true,
        PrefersChain = false,
        MixtureRule = MixtureRule.TrainingProducts,
        MarginStart = MarginStart.Box,
        Margins = Margins with { MostTrees = 0 },
    };
}
