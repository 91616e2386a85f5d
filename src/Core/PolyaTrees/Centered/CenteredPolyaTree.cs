namespace MLNet.TreeFlow;

/// <summary>
/// A Pólya tree that starts from a parametric family and departs from it as far as the rows demand (Müller et al. 2015,
/// chapter 3). It suits small samples of up to 8 roughly bell-shaped columns, and its
/// <see cref="PolyaTreeModel.LogBayesFactor"/> tests the family. Repeated numbers are taken for rounding.
/// </summary>
public sealed record CenteredPolyaTree : PolyaTreeMethod
{
    internal const int MostColumns = 8;
    internal const double LeastConcentration = 0.01;
    internal const double MostConcentration = 1e6;

    /// <summary>The default depth leaves about a row to a leaf, within these limits.</summary>
    private const int LeastUsualDepth = 4;
    private const int MostUsualDepth = 10;

    /// <summary>The family of each column. Several columns are joined by the correlations of their normal scores.</summary>
    public ParametricFamily Family { get; init; } = ParametricFamily.Normal;

    /// <summary>Whether to average over the family's locations and scales, which smooths the steps of a single tree.</summary>
    public bool IsMixture { get; init; } = true;

    /// <summary>The number of levels, J, from 1 to 12. Each halves every column. When null, it grows with the rows.</summary>
    public int? MaximumDepth { get; init; }

    /// <summary>How firmly the density keeps to the family, c, from 0.01 to 1,000,000. When null, the rows decide among 0.2, 1, 5 and 25.</summary>
    public double? Concentration { get; init; }

    internal override bool IsParametric => true;

    internal override void Validate()
    {
        Check.Defined(Family, nameof(Family));
        Check.Between(MaximumDepth ?? 1, 1, OrthantTree.MostDepth, nameof(MaximumDepth));
        Check.Between(Concentration ?? 1, LeastConcentration, MostConcentration, nameof(Concentration));
    }

    internal override UnitDensity Fit(UnitSample sample, TrainingContext context)
    {
        int columns = sample.Dimensions;
        int deepest = OrthantTree.MostKeyBits / columns;
        if (columns > MostColumns)
            throw TooWide(sample, $"at most {MostColumns}", $"Use {nameof(HiddenMarkovPolyaTree)}, or keep fewer columns.");
        int depth = MaximumDepth ?? Math.Clamp(int.Log2(sample.RowCount) / columns, LeastUsualDepth, MostUsualDepth);
        Check.That(depth <= deepest, depth, nameof(MaximumDepth), $"at most {deepest} with {columns} columns");
        return CenteredFitter.Fit(sample, Family, IsMixture, depth, Concentration is { } concentration ? [concentration] : [0.2, 1, 5, 25], context);
    }
}
