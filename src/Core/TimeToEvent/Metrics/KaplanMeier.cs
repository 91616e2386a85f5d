using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>The share of rows that last beyond each time, allowing for those that were lost from sight (Kaplan and Meier 1958).</summary>
internal sealed class KaplanMeier
{
    private readonly List<double> _times = [double.NegativeInfinity];
    private readonly List<double> _shares = [1];

    /// <param name="rows">The rows. An event within an interval counts at its middle.</param>
    /// <param name="ofCensoring">Whether to estimate how long rows stay in sight instead. At equal times, events come first either way.</param>
    public KaplanMeier(IReadOnlyCollection<EventTime> rows, bool ofCensoring = false)
    {
        double atRisk = rows.Count;
        foreach (var tied in rows.GroupBy(row => row.Typical).OrderBy(tied => tied.Key))
        {
            int events = tied.Count(row => row.HasEvent);
            int lost = tied.Count() - events;
            _times.Add(tied.Key);
            double lostShare = lost > 0 ? lost / (atRisk - events) : 0;
            double fall = ofCensoring ? lostShare : events / atRisk;
            _shares.Add(_shares[^1] * (1 - fall));
            atRisk -= events + lost;
        }
    }

    public double LastTime => _times[^1];

    public double At(double time) => _shares[SortedSearch.LastAtOrBelow(CollectionsMarshal.AsSpan(_times), time)];

    public double JustBefore(double time) => At(Math.BitDecrement(time));
}
