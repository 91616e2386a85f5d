namespace MLNet.TreeFlow;

/// <summary>Turns the boxes that a scan suspects into a few regions in the user's units, with their shares of all the rows.</summary>
internal sealed class JointRegions(RankedSamples samples, RegionEvidence evidence)
{
    /// <summary>More regions than this would bury the clearest ones.</summary>
    private const int MostRegions = 5;

    /// <summary>Simplifying a box counts its rows many times over, so only so many of the likeliest are looked at.</summary>
    private const int MostCandidates = 200;

    // A condition must add this much to a region's log Bayes factor, and a further region must have twice as much.
    private const double LeastGain = 3;

    // Regions this probable come before sharper ones that may owe their edges to chance.
    private const double Sure = 0.95;

    // About how many clearly different ranges a scan tries on one column.
    private const int RangesOfColumn = 16;

    private readonly Dictionary<int, (double[] Values, string[]? Categories, byte[] Codes)> _whole = [];

    /// <summary>The regions, or none if they do not add up to the minimum effect.</summary>
    /// <param name="suspects">The boxes to choose from.</param>
    /// <param name="minimumEffect">The least share of rows that must have moved.</param>
    /// <param name="driftedAlone">Whether a column, by its place among the samples' columns, has drifted by itself.</param>
    public DriftRegion[] Choose(IEnumerable<ScanRegion> suspects, double minimumEffect, Func<int, bool> driftedAlone)
    {
        List<(CodeRange[] Ranges, DriftRegion Region)> chosen = [];
        foreach (ScanRegion region in Candidates(suspects).OrderBy(region => region.Ranges.All(range => driftedAlone(range.Column))))
        {
            if (chosen.Count == MostRegions)
                break;
            if (chosen.Exists(other => Repeats(region.Ranges, other.Ranges) || HasSameRows(region.Ranges, other.Ranges)))
                continue;

            // As for one column, an effect can be made of several regions.
            DriftRegion told = Describe(region);
            if (told.EffectSize >= minimumEffect / 2)
                chosen.Add((region.Ranges, told));
        }

        // Regions on the same columns are disjoint, so their gains add up, and so do their losses.
        static string ColumnsOf(CodeRange[] ranges) => string.Join(' ', ranges.Select(range => range.Column));
        bool isLarge = chosen.GroupBy(found => (ColumnsOf(found.Ranges), found.Region.CurrentShare > found.Region.ReferenceShare))
            .Any(alike => alike.Sum(found => found.Region.EffectSize) >= minimumEffect);
        return isLarge ? [.. chosen.Select(found => found.Region)] : [];
    }

    /// <summary>Whether two regions overlap, and the columns of one are among those of the other.</summary>
    private static bool Repeats(CodeRange[] a, CodeRange[] b) =>
        a.Count(one => b.Any(other => one.Column == other.Column && one.First < other.End && other.First < one.End)) == Math.Min(a.Length, b.Length);

    /// <summary>The best of the suspects once they are simplified, and then any others with clear evidence.</summary>
    private IEnumerable<ScanRegion> Candidates(IEnumerable<ScanRegion> suspects)
    {
        static bool IsClear(double logBayesFactor) => logBayesFactor > 2 * LeastGain;
        return suspects.OrderByDescending(region => region.Probability).Take(MostCandidates).Select(Simplify)
            .OrderByDescending(found => found.Region.Probability > Sure && IsClear(found.Evidence))
            .ThenByDescending(found => found.Evidence)
            .Where((found, place) => place == 0 || IsClear(found.Evidence))
            .Select(found => found.Region);
    }

    /// <summary>Whether two regions hold nearly the same rows, as on columns that go together, or each holds nearly all that the other does not.</summary>
    private bool HasSameRows(CodeRange[] a, CodeRange[] b)
    {
        const double NearlyAll = 0.8;
        int first = samples.Count(a).Total;
        int second = samples.Count(b).Total;
        int both = samples.Count([.. a, .. b]).Total;
        return both >= NearlyAll * Math.Max(first, second) || (both == 0 && first + second == samples.Rows.Total);
    }

    /// <summary>Drops the conditions that only record the way by which the scan reached a box.</summary>
    private (ScanRegion Region, double Evidence) Simplify(ScanRegion region)
    {
        double Weigh(CodeRange[] ranges) => evidence.LogBayesFactor(samples.Count(ranges), samples.Rows);
        var best = (Ranges: region.Ranges, Evidence: Weigh(region.Ranges));
        while (best.Ranges.Length > 1)
        {
            CodeRange[] ranges = best.Ranges;
            IEnumerable<CodeRange[]> withOneFewer = ranges.Select(dropped => Array.FindAll(ranges, range => range != dropped));
            var wider = withOneFewer.Select(rest => (Ranges: rest, Evidence: Weigh(rest))).MaxBy(rest => rest.Evidence);
            if (wider.Evidence < best.Evidence - LeastGain)
                break;
            best = wider;
        }

        // A region may be plain to see though the cut that led to it was in doubt.
        double alone = Logistic.Probability(best.Evidence - (best.Ranges.Length * Math.Log(RangesOfColumn * samples.Columns.Length)));
        return (new(best.Ranges, Math.Max(region.Probability, alone)), best.Evidence);
    }

    private (double[] Values, string[]? Categories, byte[] Codes) Whole(int column)
    {
        if (!_whole.TryGetValue(column, out var whole))
        {
            var (values, categories) = samples.ReadAllRows(column);
            whole = (values, categories, samples.Columns[column].Encode(values));
            _whole[column] = whole;
        }

        return whole;
    }

    private DriftRegion Describe(ScanRegion region)
    {
        RowCounts all = samples.AllRows;
        RowCounts inside = RankedSamples.Count(region.Ranges, column => Whole(column).Codes, all);
        return new([.. region.Ranges.Select(Condition)], (double)inside.Reference / all.Reference, (double)inside.Current / all.Current, region.Probability);
    }

    private RegionCondition Condition(CodeRange range)
    {
        var (values, categories, codes) = Whole(range.Column);
        SlotPair pair = samples.Pairs[range.Column];
        double[] inside = [.. values.Where((_, row) => range.Contains(codes[row]))];
        double[] present = Array.FindAll(inside, value => !double.IsNaN(value));
        bool orMissing = present.Length < inside.Length;
        if (present.Length == 0)
            return new(pair);
        return categories is null
            ? new(pair) { Lower = pair.ToValue(present.Min()), Upper = pair.ToValue(present.Max()), OrMissing = orMissing }
            : new(pair)
            {
                Categories = [.. present.CountBy(code => code).OrderByDescending(count => count.Value).Select(count => categories[(int)count.Key])],
                IsNew = !values.Take(samples.AllRows.Reference).Where((value, row) => !double.IsNaN(value) && range.Contains(codes[row])).Any(),
                OrMissing = orMissing,
            };
    }
}
