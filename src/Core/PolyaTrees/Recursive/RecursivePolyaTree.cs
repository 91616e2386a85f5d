namespace MLNet.TreeFlow;

/// <summary>
/// The recursive Pólya tree mixture (Li 2013, chapter 4): a smooth density of one or two columns, as a mixture of normal laws whose
/// centres move to where the rows are. Its <see cref="PolyaTreeModel.LogEvidence"/> is a leave-one-out score, and cannot be compared with other methods'.
/// </summary>
public sealed record RecursivePolyaTree : PolyaTreeMethod
{
    internal const int MostColumns = 2;

    internal override bool IsParametric => true;

    internal override void Validate()
    {
    }

    internal override UnitDensity Fit(UnitSample sample, TrainingContext context) => sample.Dimensions <= MostColumns
        ? new RecursiveFitter(sample, new(context.Seed)).Fit(context)
        : throw TooWide(sample, $"at most {MostColumns}", $"Use {nameof(AdaptivePolyaTree)}, or keep fewer columns.");
}
