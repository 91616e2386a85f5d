namespace MLNet.TreeFlow;

/// <summary>How the selector decides which slots to keep.</summary>
public enum SelectionRule
{
    /// <summary>
    /// Keeps the slots whose inclusion probability is above the level, 0.2 by default. The more slots there are and the
    /// fewer that stand out, the more evidence each needs (Yu, Azizi and Ormerod 2020). Unless a level is given, a slot also
    /// needs evidence above 0; past the best 100 it needs evidence above 2, and at most three are kept for each row.
    /// </summary>
    InclusionProbability,

    /// <summary>
    /// Keeps the slots with more evidence than shuffled labels give. The level, 0.01 by default, is the share of unrelated
    /// slots that pass (Merchant 2022).
    /// </summary>
    Permutation,

    /// <summary>
    /// Keeps as many slots as it can while the expected share of unrelated ones among them is at most the level, 0.1 by
    /// default (Yang 2004). It is meant for hundreds of slots or more.
    /// </summary>
    FalseDiscoveryRate,
}
