namespace MLNet.TreeFlow;

/// <summary>How one stage of boosting grows its trees and when it stops. The defaults are those of Awaya and Ma (2024).</summary>
internal sealed record BoostingSettings
{
    public int MostTrees { get; init; } = 5000;

    /// <summary>How far the root's probabilities move toward the counts: the paper's c₀.</summary>
    public double LearningRate { get; init; } = 0.1;

    /// <summary>How much more slowly small boxes learn: the paper's γ.</summary>
    public double ScaleExponent { get; init; } = 0.5;

    /// <summary>The bins whose edges are a node's candidate cuts: 16, 32, 64 or 128.</summary>
    public int Bins { get; init; } = 128;

    /// <summary>Whether nodes with few rows use fewer bins, which they cannot tell apart anyway.</summary>
    public bool CoarsensSmallNodes { get; init; }

    /// <summary>The fewest rows in a node that is cut.</summary>
    public int SmallestNode { get; init; } = 10;

    /// <summary>
    /// How many cuts in a row may be tried where the draw said stop. Once the margins are uniform, dependence shows only
    /// below a first cut that gains nothing itself. Such a cut is kept if evidence turns up beneath it.
    /// </summary>
    public int Lookahead { get; init; }

    /// <summary>What each look-ahead cut above a node takes from its log odds of cutting, since each doubles the places to find noise in.</summary>
    public double LookaheadCharge { get; init; }

    /// <summary>The fewest rows in a node that looks ahead.</summary>
    public int SmallestLookahead { get; init; } = 64;

    public int MostRows { get; init; } = int.MaxValue;

    /// <summary>The most columns that one tree chooses among.</summary>
    public int MostAxes { get; init; } = int.MaxValue;

    /// <summary>Boosting stops when the mean held-out gain of this many latest trees is at most <see cref="Tolerance"/>.</summary>
    public int Patience { get; init; } = 50;

    public double Tolerance { get; init; }

    /// <summary>Whether a tree that lowers the held-out log-likelihood is left out.</summary>
    public bool DropsHarmfulTrees { get; init; }
}
