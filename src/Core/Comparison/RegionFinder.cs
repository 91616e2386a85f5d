namespace MLNet.TreeFlow;

/// <summary>Says where a column that has drifted differs: the region with most evidence, then the best of those that are left.</summary>
internal sealed class RegionFinder(SlotPair pair, CellCounts counts, string[]? categories, RegionEvidence evidence)
{
    private const int MostRegions = 5;

    // After the first, a region needs odds of 20 to 1, allowing for the number of cells that it could be in.
    private const double LeastOdds = 20;

    private readonly Cell[] _cells = counts.Cells;
    private readonly RowCounts _present = counts.Present;

    private RowCounts All => _present + counts.Missing;

    /// <summary>The categories that the reference lacks, commonest first.</summary>
    public string[] NewCategories() => categories is null ? [] : Names(Enumerable.Range(0, _cells.Length).Where(IsNew));

    public DriftRegion[] Find(double minimumEffect)
    {
        var regions = new List<DriftRegion>();
        var taken = new bool[_cells.Length + 1];
        foreach (Candidate candidate in Candidates().OrderByDescending(candidate => candidate.Evidence).ThenByDescending(Gain))
        {
            if (regions.Count == MostRegions || (regions.Count > 0 && candidate.Evidence < Math.Log(LeastOdds * taken.Length)))
                break;

            // A column's effect can be made of several regions, so each needs only a part of the minimum.
            if (candidate.Cells.Any(cell => taken[cell]) || (regions.Count > 0 && Math.Abs(Gain(candidate)) < minimumEffect / 2))
                continue;
            foreach (int cell in candidate.Cells)
                taken[cell] = true;
            double probability = Logistic.Probability(candidate.Evidence - Math.Log(taken.Length));
            regions.Add(new([Condition([.. candidate.Cells])], (double)candidate.Rows.Reference / All.Reference, (double)candidate.Rows.Current / All.Current, probability));
        }

        return [.. regions];
    }

    private double Gain(Candidate candidate) => ((double)candidate.Rows.Current / All.Current) - ((double)candidate.Rows.Reference / All.Reference);

    private bool IsNew(int cell) => _cells[cell].Rows.Reference == 0;

    private string[] Names(IEnumerable<int> cells) => [.. cells.OrderByDescending(cell => _cells[cell].Rows.Total).Select(cell => categories![(int)_cells[cell].Lower])];

    private IEnumerable<Candidate> Candidates()
    {
        if (counts.Missing.Total > 0)
            yield return new([_cells.Length], counts.Missing, evidence.LogBayesFactor(counts.Missing, All));
        foreach (Candidate candidate in categories is null ? Ranges() : CategorySets())
            yield return candidate;
    }

    // Values are judged among the rows that have one, so that a change in the missing rate is told only once.
    private Candidate Among(IEnumerable<int> cells, RowCounts rows) => new(cells, rows, Math.Round(evidence.LogBayesFactor(rows, _present), 6));

    private IEnumerable<Candidate> Ranges()
    {
        for (int start = 0; start < _cells.Length; start++)
        {
            RowCounts rows = default;
            for (int end = start; end < _cells.Length; end++)
                yield return Among(Enumerable.Range(start, end - start + 1), rows += _cells[end].Rows);
        }
    }

    /// <summary>Each category that the reference has; the new ones together; and together, those that are gone.</summary>
    private IEnumerable<Candidate> CategorySets()
    {
        IEnumerable<int> all = Enumerable.Range(0, _cells.Length);
        int[][] sets = [[.. all.Where(IsNew)], [.. all.Where(cell => _cells[cell].Rows.Current == 0)], .. all.Where(cell => !IsNew(cell)).Select(cell => new[] { cell })];
        return sets.Where(set => set.Length > 0).Select(set => Among(set, set.Aggregate(default(RowCounts), (sum, cell) => sum + _cells[cell].Rows)));
    }

    private RegionCondition Condition(int[] cells) =>
        cells[0] == _cells.Length ? new(pair)
        : categories is null ? new(pair) { Lower = pair.ToValue(_cells[cells[0]].Lower), Upper = pair.ToValue(_cells[cells[^1]].Upper) }
        : new(pair) { Categories = Names(cells), IsNew = IsNew(cells[0]) };

    /// <summary>Some cells, where the one past the last stands for missing, with their rows and log Bayes factor.</summary>
    private readonly record struct Candidate(IEnumerable<int> Cells, RowCounts Rows, double Evidence);
}
