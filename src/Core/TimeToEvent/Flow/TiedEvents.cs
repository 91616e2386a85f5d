namespace MLNet.TreeFlow;

/// <summary>The events whose intervals end at one point.</summary>
/// <param name="Lower">The latest start of those intervals.</param>
/// <param name="Upper">Their end.</param>
/// <param name="Weight">The events' weight.</param>
/// <param name="Count">Their number.</param>
internal readonly record struct TiedEvents(double Lower, double Upper, double Weight, int Count)
{
    /// <summary>All events of some rows, in order of time.</summary>
    public static TiedEvents[] Of(CensoredValues values) =>
    [
        .. values.EventRows.GroupBy(row => values.Upper[row]).OrderBy(rows => rows.Key)
            .Select(rows => new TiedEvents(rows.Max(row => values.Lower[row]), rows.Key, rows.Sum(row => values.Weights[row]), rows.Count())),
    ];

    /// <summary>Where bands with about equal numbers of events start, from 0. A time with that many by itself gets its own.</summary>
    public static double[] Starts(TiedEvents[] ties, int count)
    {
        double each = ties.Sum(tie => tie.Weight) / count;
        SortedSet<double> starts = [0];
        double gathered = 0;
        foreach (TiedEvents tie in ties)
        {
            if (tie.Weight >= each && tie.Count > 1)
                starts.Add(tie.Lower);
            gathered += tie.Weight;
            if (gathered < each)
                continue;
            starts.Add(tie.Upper);
            gathered = 0;
        }

        return [.. starts];
    }
}
