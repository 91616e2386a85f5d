namespace MLNet.TreeFlow;

/// <summary>Which rows one flow sees, and how it is fitted.</summary>
/// <param name="Kind">Its recipe.</param>
/// <param name="Window">Its rows.</param>
/// <param name="Peers">The windows of all the flows of its kind.</param>
internal sealed record MemberPlan(MemberKind Kind, RowWindow Window, RowWindow[] Peers)
{
    /// <summary>Spaces each kind's windows evenly round the table, cut short so that every row is outside at least half of them, rounded down.</summary>
    public static MemberPlan[] Of(MemberKind[] kinds, Func<int, int> runLength, int tableRows, Rng rng) => [.. kinds.SelectMany(kind =>
    {
        long phase = rng.Next(tableRows);
        int length = Math.Min(runLength(kind.Rows), (int)((kind.Count + 1L) / 2 * tableRows / kind.Count));
        RowWindow[] windows = [.. Enumerable.Range(0, kind.Count).Select(i => new RowWindow((int)((phase + ((long)i * tableRows / kind.Count)) % tableRows), length, tableRows))];
        return windows.Select(window => new MemberPlan(kind, window, windows));
    })];

    /// <summary>The factor on this flow's weight when a training row is scored by only the flows that did not see it.</summary>
    public double UnseenFactor(int row)
    {
        int outside = 0;
        foreach (RowWindow peer in Peers)
            outside += peer.Contains(row) ? 0 : 1;
        return Window.Contains(row) ? 0 : Peers.Length / (double)outside;
    }
}
