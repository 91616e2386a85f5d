namespace MLNet.TreeFlow;

/// <summary>
/// The hierarchical adaptive Pólya tree (Christensen and Ma 2020). Each group gets its own density, which borrows from the
/// others wherever the groups are alike, and an unseen group gets the density common to all. It takes one to three columns.
/// </summary>
public sealed record HierarchicalPolyaTree : PolyaTreeMethod
{
    internal const int MostColumns = 3;

    /// <summary>Each level doubles the nodes to fit. Several columns take turns at the levels, and so get more.</summary>
    private const int UsualDepthOfOne = 10;
    private const int UsualDepthOfSeveral = 12;

    /// <summary>The times that the range is halved (K), from 1 to 14; several columns take turns. The default is 10 for one column and 12 for more.</summary>
    public int? MaximumDepth { get; init; }

    /// <summary>How strongly a box keeps its parent's smoothness and its likeness among groups (β), from 0 to 20; 1 by default.</summary>
    public double Stickiness { get; init; } = 1;

    internal override bool ModelsGroups => true;

    internal override void Validate()
    {
        Check.Between(MaximumDepth ?? 1, 1, GroupCells.MostDepth, nameof(MaximumDepth));
        Check.Between(Stickiness, 0, TreePrior.MostStickiness, nameof(Stickiness));
    }

    internal override UnitDensity Fit(UnitSample sample, TrainingContext context)
    {
        if (sample.Dimensions > MostColumns)
            throw TooWide(sample, $"at most {MostColumns}", "Keep fewer columns, or use TreeFlowConditionalDensity with the group as a feature.");
        int depth = MaximumDepth ?? (sample.Dimensions == 1 ? UsualDepthOfOne : UsualDepthOfSeveral);
        return new HierarchicalDensity(GroupCells.Of(sample, depth), GroupPrior.Standard(Stickiness), context);
    }
}
