namespace MLNet.TreeFlow;

/// <summary>Options for the Pólya-tree feature selector. The defaults are meant to be left alone.</summary>
public sealed record ScreeningOptions : TrainingOptions
{
    /// <summary>How each slot's evidence is weighed. By default, <see cref="ShiftedPolyaTreeEvidence"/>.</summary>
    public ColumnEvidence Evidence { get; init; } = new ShiftedPolyaTreeEvidence();

    /// <summary>How the evidence decides which slots are kept, when no number of slots is given.</summary>
    public SelectionRule Rule { get; init; }

    /// <summary>The level of the <see cref="Rule"/>, from 0.0001 to 0.9999, or null for that rule's default.</summary>
    public double? Level { get; init; }

    /// <summary>
    /// Whether to screen pairs of slots too, so that two slots that matter only together are kept. <see cref="SlotScore.Partner"/>
    /// then names the other slot. False by default, since the time grows with the square of the number of slots, up to 2,000 of them.
    /// </summary>
    public bool ScreenPairs { get; init; }

    /// <summary>
    /// Whether a slot that repeats a better one, with a rank correlation above 0.9, is dropped. <see cref="SlotScore.RepresentedBy"/>
    /// then names the kept slot, and <c>slotsInOutput</c> is filled with slots that differ. It works with every <see cref="Rule"/>.
    /// </summary>
    public bool DropRedundantSlots { get; init; }

    /// <summary>A column of weights of 0 or more, or null for equal weights.</summary>
    public string? ExampleWeightColumnName { get; init; }

    internal double LevelOrDefault => Level ?? Rule switch
    {
        SelectionRule.Permutation => 0.01,
        SelectionRule.FalseDiscoveryRate => 0.1,

        // The next trainer can ignore a useless slot but cannot recover a dropped one, so dropping is taken to cost four times as much.
        _ => 0.2,
    };

    internal override void Validate()
    {
        base.Validate();
        Check.That(Evidence is not null, "null", nameof(Evidence), $"a kind of evidence, such as new {nameof(ShiftedPolyaTreeEvidence)}()");
        Evidence!.Validate();
        Check.Defined(Rule, nameof(Rule));
        Check.Between(LevelOrDefault, 0.0001, 0.9999, nameof(Level));
    }
}
