namespace MLNet.TreeFlow;

/// <summary>Says where a column differs: the region with most evidence, then the best among the rows that are left.</summary>
internal sealed class RegionFinder(SlotPair pair, CellCounts counts, string[]? categories, RegionEvidence evidence)
{
    /// <summary>More regions than this would bury the clearest ones.</summary>
    private const int MostRegions = 5;

    // After the first, a region needs odds of 20 to 1, allowing for the number of cells that it could be in.
    private const double LeastOdds = 20;

    /// <summary>A share has changed greatly if it has been multiplied or divided by this, and by the lesser factor beyond all chance.</summary>
    private const double GreatRatio = 2;
    private const double SureRatio = 1.5;
    private const double SureDeviations = 3;

    /// <summary>Evidence is rounded to so many decimals, so that regions that are equal on paper tie.</summary>
    private const int EvidenceDecimals = 6;

    private readonly Cell[] _cells = counts.Cells;
    private readonly RowCounts _present = counts.Present;

    private RowCounts All => _present + counts.Missing;

    private double LeastEvidence => Math.Log(LeastOdds * (_cells.Length + 1));

    /// <summary>The categories that the reference lacks, commonest first.</summary>
    public string[] NewCategories() => categories is null ? [] : Names(Enumerable.Range(0, _cells.Length).Where(IsNew));

    /// <summary>The clearest region, and any others that move half of the minimum effect or whose share has changed greatly.</summary>
    public DriftRegion[] Find(double minimumEffect) =>
        Find((candidate, isFirst) => isFirst || Math.Abs(Gain(candidate)) >= minimumEffect / 2 || HasChangedGreatly(candidate));

    /// <summary>The regions whose share, however small, has surely changed by a large factor.</summary>
    public DriftRegion[] FindRare() => Find((candidate, _) => HasChangedGreatly(candidate));

    private DriftRegion[] Find(Func<Candidate, bool, bool> matters)
    {
        List<DriftRegion> regions = [];
        var taken = new bool[_cells.Length + 1];
        RowCounts left = _present;
        while (regions.Count < MostRegions)
        {
            // Among the rows that are left, a region that only mirrors an earlier one has no evidence. Of equals, the smaller says more.
            Candidate? best = Candidates(taken, left)
                .Where(candidate => (regions.Count == 0 || candidate.Evidence >= LeastEvidence) && matters(candidate, regions.Count == 0))
                .MaxBy(candidate => (candidate.Evidence, IsSmall(candidate), Gain(candidate)));
            if (best is null)
                break;
            foreach (int cell in best.Cells)
                taken[cell] = true;
            left -= best.Cells.First() == _cells.Length ? default : best.Rows;
            double probability = Logistic.Probability(best.Evidence - Math.Log(taken.Length));
            regions.Add(new([Condition([.. best.Cells])], (double)best.Rows.Reference / All.Reference, (double)best.Rows.Current / All.Current, probability));
        }

        return [.. regions];
    }

    private double Gain(Candidate candidate) => ((double)candidate.Rows.Current / All.Current) - ((double)candidate.Rows.Reference / All.Reference);

    /// <summary>Whether it holds under a quarter of the rows.</summary>
    private bool IsSmall(Candidate candidate) => 4L * candidate.Rows.Total < All.Total;

    private bool HasChangedGreatly(Candidate candidate)
    {
        if (candidate.Evidence < LeastEvidence)
            return false;
        RowCounts rows = candidate.Rows;
        double logRatio = Math.Abs(Math.Log((rows.Current + 0.5) / All.Current) - Math.Log((rows.Reference + 0.5) / All.Reference));

        // The larger share is tested against the sure multiple of the smaller, by the rows that each sample would then have.
        bool hasGrown = Gain(candidate) > 0;
        var (more, moreOf) = hasGrown ? (rows.Current, All.Current) : (rows.Reference, All.Reference);
        int fewer = rows.Total - more;
        int fewerOf = All.Total - moreOf;
        double share = SureRatio * moreOf / ((SureRatio * moreOf) + fewerOf);
        double excess = more - (share * (more + fewer));
        return logRatio >= Math.Log(GreatRatio) && excess > SureDeviations * Math.Sqrt((more + fewer) * share * (1 - share));
    }

    private bool IsNew(int cell) => _cells[cell].Rows.Reference == 0;

    private string[] Names(IEnumerable<int> cells) =>
        [.. cells.OrderByDescending(cell => _cells[cell].Rows.Total).Select(cell => categories![(int)_cells[cell].Lower])];

    private IEnumerable<Candidate> Candidates(bool[] taken, RowCounts left)
    {
        if (counts.Missing.Total > 0 && !taken[^1])
            yield return new([_cells.Length], counts.Missing, evidence.LogBayesFactor(counts.Missing, All));
        foreach (Candidate candidate in categories is null ? Ranges(taken, left) : CategorySets(taken, left))
            yield return candidate;
    }

    // Values are judged among the rows that have one, so that a change in the missing rate is told only once.
    // Values that only one sample has are worth telling whatever has been told before.
    private Candidate Among(IEnumerable<int> cells, RowCounts rows, RowCounts left) =>
        new(cells, rows, Math.Round(evidence.LogBayesFactor(rows, rows.Reference == 0 || rows.Current == 0 ? _present : left), EvidenceDecimals));

    private IEnumerable<Candidate> Ranges(bool[] taken, RowCounts left)
    {
        for (int start = 0; start < _cells.Length; start++)
        {
            RowCounts rows = default;
            int gap = counts.ClusterStarts.FirstOrDefault(first => first > start, _cells.Length);
            for (int end = start; end < gap && !taken[end]; end++)
            {
                rows += _cells[end].Rows;
                yield return Among(Enumerable.Range(start, end - start + 1), rows, left);
            }
        }
    }

    /// <summary>Each category that the reference has; the new ones together; and together, those that are gone.</summary>
    private IEnumerable<Candidate> CategorySets(bool[] taken, RowCounts left)
    {
        int[] all = [.. Enumerable.Range(0, _cells.Length).Where(cell => !taken[cell])];
        IEnumerable<int[]> known = all.Where(cell => !IsNew(cell)).Select(cell => new[] { cell });
        int[][] sets = [[.. all.Where(IsNew)], [.. all.Where(cell => _cells[cell].Rows.Current == 0)], .. known];
        return sets.Where(set => set.Length > 0).Select(set => Among(set, set.Aggregate(default(RowCounts), (sum, cell) => sum + _cells[cell].Rows), left));
    }

    private RegionCondition Condition(int[] cells) =>
        cells[0] == _cells.Length ? new(pair)
        : categories is null ? new(pair) { Lower = pair.ToValue(_cells[cells[0]].Lower), Upper = pair.ToValue(_cells[cells[^1]].Upper) }
        : new(pair) { Categories = Names(cells), IsNew = IsNew(cells[0]) };

    /// <summary>Some cells, where the one past the last stands for missing, with their rows and log Bayes factor.</summary>
    private sealed record Candidate(IEnumerable<int> Cells, RowCounts Rows, double Evidence);
}
