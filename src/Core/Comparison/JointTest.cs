using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>A column that varies, with its counts and whether it drifted by itself.</summary>
internal sealed record JointColumn(SlotPair Pair, CellCounts Counts, bool Drifted);

/// <summary>
/// The two-sample test of all columns together. A few columns are scanned at once. For more, the Bayes factor is the mean of
/// three: that of the single columns' scans, that of the pairs', and that of a hidden Markov tree on all the columns.
/// </summary>
internal static class JointTest
{
    /// <summary>A scan's boxes multiply with its columns, so more than this are scanned alone and in pairs.</summary>
    private const int MostColumnsAtOnce = 3;

    /// <summary>These bound the time: the columns that are tested, the pairs of them that are scanned, and the rows of each sample.</summary>
    private const int MostColumns = 256;
    private const int MostPairsScanned = 32;
    private const int MostRowsOfEach = 10_000;

    // Picking the pairs costs rows × columns².
    private const int MostWork = 200_000_000;

    // A close case is ranked among shuffles until this many of them give as much evidence.
    private const int MostExceedances = 2;
    private const int MostShuffles = 200;

    /// <summary>The most cuts on the way to a box. Three columns have far more boxes at each depth than one or two.</summary>
    private const int DepthOfThree = 6;
    private const int DepthOfFewer = 8;

    /// <summary>Where there are too many columns, those with more than this share of their rows in one cell come last.</summary>
    private const double CrowdedShare = 0.75;

    public static JointDrift Run(
        Table reference, Table current, JointColumn[] varying, RegionEvidence evidence, double level, double minimumEffect, TrainingContext context)
    {
        if (varying.Length == 0)
            return new();
        Action finished = context.StartStage("Comparing the columns together", 1);
        JointColumn[] columns = Choose(varying, context);
        int mostRows = Math.Min(MostRowsOfEach, MostWork / columns.Length / columns.Length);
        var samples = new RankedSamples(reference, current, [.. columns.Select(column => column.Pair)], mostRows, context);
        bool isPartial = columns.Length < varying.Length || samples.Rows != samples.AllRows;
        if (isPartial)
        {
            context.Info(Invariant($"The joint test uses {samples.Rows.Total:N0} of the {samples.AllRows.Total:N0} rows ")
                + Invariant($"and {columns.Length:N0} of the {varying.Length:N0} columns that vary."));
        }

        var scan = new RankScan(samples.Columns, samples.Groups, 2, evidence);
        Finding finding = columns.Length <= MostColumnsAtOnce ? ScanAtOnce(scan, level, context) : ScanInParts(scan, samples, level, context);
        DriftRegion[] regions = finding.IsSignificant
            ? new JointRegions(samples, evidence).Choose(finding.Suspects, minimumEffect, column => columns[column].Drifted)
            : [];
        finished();
        return new()
        {
            Drifted = regions.Length > 0,
            Probability = Logistic.Probability(finding.LogBayesFactor),
            Regions = regions,
            ColumnCount = columns.Length,
            RowCount = samples.Rows.Total,
            IsPartial = isPartial,
        };
    }

    /// <summary>Of too many columns, a random choice in which those that nearly always have one value come last.</summary>
    private static JointColumn[] Choose(JointColumn[] varying, TrainingContext context)
    {
        static double Sameness(CellCounts counts)
        {
            int fullest = counts.Cells.Select(cell => cell.Rows.Total).Append(counts.Missing.Total).Max();
            return Math.Max(CrowdedShare, (double)fullest / (counts.Present + counts.Missing).Total);
        }

        int[] shuffled = context.Draws(SeedStream.JointColumns).Permutation(varying.Length);
        return [.. shuffled.OrderBy(i => Sameness(varying[i].Counts)).Take(MostColumns).Order().Select(i => varying[i])];
    }

    private static Finding ScanAtOnce(RankScan scan, double level, TrainingContext context)
    {
        int[] axes = [.. Enumerable.Range(0, scan.Columns.Length)];
        int[][] pairs = axes.Length == 3 ? [[0, 1], [0, 2], [1, 2]] : [];
        scan = scan with { MostDepth = axes.Length == 3 ? DepthOfThree : DepthOfFewer };
        double Weigh(RankScan one) => Softmax.LogMean([.. pairs.Append(axes).Select(one.LogBayesFactor)]);
        double observed = Weigh(scan);
        RankScan shuffled = scan with { Groups = [.. scan.Groups] };
        Rng rng = context.Draws(SeedStream.JointShuffles);
        double Shuffled()
        {
            rng.Shuffle<int>(shuffled.Groups);
            return Weigh(shuffled);
        }

        // As for one column: Markov's inequality settles a clear case, and shuffling the rows a close one.
        bool isSignificant = observed >= -Math.Log(level)
            || (observed > 0 && ShuffleTest.Passes(observed, level, (int)Math.Min(MostExceedances, level * MostShuffles), Shuffled, context));
        return new(observed, isSignificant, pairs.Append(axes).SelectMany(scan.Regions));
    }

    private static Finding ScanInParts(RankScan scan, RankedSamples samples, double level, TrainingContext context)
    {
        // A pair that is not scanned counts as a Bayes factor of 0, so picking the best-looking ones cannot raise false alarms.
        int count = scan.Columns.Length;
        (int First, int Second)[] pairs = PairShortlist.Of(scan.Columns, scan.Groups, MostPairsScanned, context);
        (int[] Axes, double LogPrior)[] parts =
        [
            .. Enumerable.Range(0, count).Select(column => (new[] { column }, -Math.Log(count))),
            .. pairs.Select(pair => (new[] { pair.First, pair.Second }, -Math.Log(PairShortlist.PairCount(count)))),
        ];
        double[] logs = context.Map(parts.Length, i => parts[i].LogPrior + scan.LogBayesFactor(parts[i].Axes));
        bool usesTree = HeldOutTree.Suits(samples.Rows);
        var (treeFactor, treeRegions) = usesTree ? HeldOutTree.Test(samples, scan.Evidence, context) : (double.NegativeInfinity, []);
        int kindsOfEvidence = usesTree ? 3 : 2;
        double observed = Softmax.LogSumExp([.. logs, treeFactor]) - Math.Log(kindsOfEvidence);
        IEnumerable<ScanRegion> suspects = parts.Where((_, i) => logs[i] > 0).SelectMany(part => scan.Regions(part.Axes));
        return new(observed, observed >= -Math.Log(level), suspects.Concat(treeFactor > 0 ? treeRegions : []));
    }

    /// <summary>The evidence, whether chance gives that much rarely enough, and the boxes behind it, which are found only if asked for.</summary>
    private sealed record Finding(double LogBayesFactor, bool IsSignificant, IEnumerable<ScanRegion> Suspects);
}
