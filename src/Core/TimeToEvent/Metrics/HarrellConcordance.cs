namespace MLNet.TreeFlow;

/// <summary>Of the pairs of rows whose order in time is known, the share that a model puts in that order (Harrell and others 1982).</summary>
internal static class HarrellConcordance
{
    /// <summary>NaN if no pair's order is known. Equal predictions count a half.</summary>
    /// <param name="times">The rows.</param>
    /// <param name="outlooks">For each, a number that is higher if it should last longer.</param>
    public static double Of(EventTime[] times, double[] outlooks)
    {
        double[] distinct = [.. outlooks.Distinct().Order()];
        int RankOf(int row) => Array.BinarySearch(distinct, outlooks[row]);

        // A row that was seen without its event at some time outlasts an event at that time, but an event there does not.
        double Outlasts(int row) => times[row].IsExact ? Math.BitDecrement(times[row].Lower) : times[row].Lower;
        int[] byStart = [.. Enumerable.Range(0, times.Length).OrderByDescending(Outlasts)];
        var later = new RankCounts(distinct.Length);
        int added = 0;
        double pairs = 0;
        double agreeing = 0;
        foreach (int row in Enumerable.Range(0, times.Length).Where(row => times[row].HasEvent).OrderByDescending(row => times[row].Upper))
        {
            for (; added < byStart.Length && Outlasts(byStart[added]) >= times[row].Upper; added++)
                later.Add(RankOf(byStart[added]));
            pairs += added;
            agreeing += added - ((later.Below(RankOf(row)) + later.Below(RankOf(row) + 1)) / 2.0);
        }

        return agreeing / pairs;
    }

    /// <summary>A Fenwick tree.</summary>
    private sealed class RankCounts(int size)
    {
        private readonly int[] _sums = new int[size + 1];

        public void Add(int rank)
        {
            for (int at = rank + 1; at <= size; at += at & -at)
                _sums[at]++;
        }

        public long Below(int rank)
        {
            long count = 0;
            for (int at = rank; at > 0; at -= at & -at)
                count += _sums[at];
            return count;
        }
    }
}
