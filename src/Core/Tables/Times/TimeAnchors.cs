namespace MLNet.TreeFlow;

/// <summary>Decides which times of a joint density follow another so closely that their gap is modelled in their place.</summary>
internal static class TimeAnchors
{
    /// <summary>A gap must vary less than the time itself does, by at least this factor.</summary>
    private const double LargestSpreadRatio = 0.75;

    public static ColumnSource[] Link(ColumnSource[] sources, float[]? weights)
    {
        if (sources.Count(source => source.Time is not null) < 2)
            return sources;
        Dictionary<int, ColumnSource> bySlot = sources.ToDictionary(source => source.FirstSlot);
        IEnumerable<TimeColumn> times = sources.Where(source => source.Time is not null)
            .Select(source => TimeColumn.Of(source.Table, source.FirstSlot, source.Time!)).OfType<TimeColumn>();
        var links = TimeColumn.Pairs(times).Select(pair => (pair.Earlier, pair.Later, Spread: TimeColumn.SpreadOf(pair.Later.GapsFrom(pair.Earlier))));

        bool Follows(int slot, int other) => slot == other || (bySlot[slot].Gap is { } gap && Follows(gap.AnchorSlot, other));
        foreach (var (earlier, later, spread) in links.OrderBy(link => link.Spread))
        {
            // A time that is sometimes there without the other cannot be measured from it, but the other may be measured back from it.
            var (anchor, follower) = IsAlwaysThere(earlier, later) ? (earlier, later) : (later, earlier);
            ColumnSource source = bySlot[follower.Slot];
            bool isFree = source is { Gap: null, Bounds: null } && !Follows(anchor.Slot, follower.Slot);
            if (!isFree || spread >= LargestSpreadRatio * follower.Spread || !IsAlwaysThere(anchor, follower))
                continue;
            using var values = new DistinctValues(source.Table.RowCount, source.CopyTo);
            bySlot[follower.Slot] = source with { Gap = new(anchor.Slot, anchor.Format, Ruler.Fit(values, follower.Format, weights)) };
        }
        return [.. sources.Select(source => bySlot[source.FirstSlot])];
    }

    /// <summary>Whether the anchor has a value wherever the follower does, and the follower has no stand-in for "never".</summary>
    private static bool IsAlwaysThere(TimeColumn anchor, TimeColumn follower) =>
        follower.StandIns.Length == 0 && anchor.Values.Zip(follower.Values).All(row => double.IsNaN(row.Second) || !double.IsNaN(row.First));
}
