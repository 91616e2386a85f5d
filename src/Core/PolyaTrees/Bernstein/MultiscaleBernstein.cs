namespace MLNet.TreeFlow;

/// <summary>
/// The multiscale Bernstein polynomial of Canale and Dunson (2016): a smooth density of one column, which starts from a kernel estimate and bends it.
/// It suits small samples without narrow spikes. Its <see cref="PolyaTreeModel.LogEvidence"/> is optimistic, and cannot be compared with other methods'.
/// </summary>
public sealed record MultiscaleBernstein : PolyaTreeMethod
{
    internal override bool IsParametric => true;

    internal override void Validate()
    {
    }

    internal override UnitDensity Fit(UnitSample sample, TrainingContext context) => sample.Dimensions == 1
        ? BernsteinDensity.Fit(sample.Columns[0], context)
        : throw TooWide(sample, "one", $"Use {nameof(AdaptivePolyaTree)}, or fit each column by itself.");
}
