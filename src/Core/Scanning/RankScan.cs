namespace MLNet.TreeFlow;

/// <summary>
/// Scans one, two or three ranked columns for a difference between groups. Each cut is scored given its pooled counts, so ties
/// and dependence that the groups share cannot steer the cuts, and by chance every Bayes factor here averages exactly 1.
/// </summary>
/// <param name="Columns">The columns to choose axes from.</param>
/// <param name="Groups">Each row's group, from 0.</param>
/// <param name="GroupCount">The number of groups.</param>
/// <param name="Evidence">Scores the cuts.</param>
/// <param name="MostDepth">The most cuts on the way to a box, up to 8.</param>
internal sealed record RankScan(RankedColumn[] Columns, int[] Groups, int GroupCount, RegionEvidence Evidence, int MostDepth = 5)
{
    /// <summary>A cut gives regions if a difference there is more likely than this. It is low, since the regions are weighed again.</summary>
    private const double LeastProbability = 0.25;

    // A box of fewer rows cannot give odds worth its cost.
    private const int FewestRows = 8;

    // Rows nearer than this to either median, in the product of their centred ranks, say little about correlation.
    private const double NearMedian = 1.0 / 32;

    /// <summary>The evidence that the groups differ on these columns. For a pair, it is the mean of the scan's and that of <see cref="Concordance"/>.</summary>
    public double LogBayesFactor(int[] axes) => axes.Length == 2 ? Softmax.LogMean([Scan(axes).LogBayesFactor, Concordance(axes)]) : Scan(axes).LogBayesFactor;

    /// <summary>Both sides of each cut at which the groups may well differ.</summary>
    public IEnumerable<ScanRegion> Regions(int[] axes)
    {
        var cuts = Scan(axes).LikeliestCuts().Where(cut => cut.Probability > LeastProbability).ToList();
        if (axes.Length == 2 && Concordance(axes) is > 0 and var concordance)
            cuts.AddRange([([(0, 0)], 1, Logistic.Probability(concordance)), ([(0, 1)], 1, Logistic.Probability(concordance))]);
        return cuts.SelectMany(cut => Enumerable.Range(0, 2).Select(side => new ScanRegion(Ranges(axes, [.. cut.Path, (cut.Axis, side)]), cut.Probability)));
    }

    private static CodeRange[] Ranges(int[] axes, (int Axis, int Side)[] path) =>
    [
        .. path.GroupBy(step => axes[step.Axis], step => step.Side).OrderBy(sides => sides.Key).Select(sides =>
        {
            int width = RankedColumn.CodeCount >> sides.Count();
            int first = width * sides.Aggregate((place, side) => (2 * place) + side);
            return new CodeRange(sides.Key, first, first + width);
        }),
    ];

    private MultiResolutionScan Scan(int[] axes)
    {
        int depth = Math.Clamp(int.Log2(Groups.Length / FewestRows) + 1, 2, MostDepth);
        double[][] unit = Array.ConvertAll(axes, axis => Array.ConvertAll(Columns[axis].Codes, code => (code + 0.5) / RankedColumn.CodeCount));
        CountTree tree = DyadicTree.Build(unit, depth, Groups, GroupCount, fewestRows: FewestRows);
        return new(tree, depth, split => (Evidence.LogBayesFactorOfCut(tree.Counts(split, 0), tree.Counts(split, 1)), 0));
    }

    /// <summary>
    /// The evidence that the groups differ in how often two columns lie on the same side of their medians. This asks about a
    /// change of correlation once, where the scan must find it in each quarter anew.
    /// </summary>
    private double Concordance(int[] axes)
    {
        RankedColumn first = Columns[axes[0]];
        RankedColumn second = Columns[axes[1]];
        double[] same = new double[GroupCount];
        double[] opposite = new double[GroupCount];
        for (int row = 0; row < Groups.Length; row++)
        {
            double product = (first.MiddleRank(first.Codes[row]) - 0.5) * (second.MiddleRank(second.Codes[row]) - 0.5);
            if (Math.Abs(product) > NearMedian)
                (product > 0 ? same : opposite)[Groups[row]]++;
        }

        return Evidence.LogBayesFactorOfCut(same, opposite);
    }
}
