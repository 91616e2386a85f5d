namespace MLNet.TreeFlow;

/// <summary>The state of the recursive Pólya tree mixture (Li 2013, chapter 3): intervals that are equally likely, and whose edges move.</summary>
internal sealed class EqualMassBins(double[] edges)
{
    public double[] Edges => edges;

    public int Count => edges.Length - 1;

    /// <summary>About one interval for five units, as section 3.4.4 advises, in a power of two.</summary>
    public static int CountFor(double units, int most) => Math.Clamp(1 << (int)Math.Round(Math.Log2(Math.Max(units / 5, 1))), 4, most);

    public static EqualMassBins Even(double from, double to, int count) => new([.. Enumerable.Range(0, count + 1).Select(k => from + ((to - from) * k / count))]);

    public double Middle(int bin) => (edges[bin] + edges[bin + 1]) / 2;

    public Tails TailsAt(double value)
    {
        int bin = SortedSearch.LastAtOrBelow(edges.AsSpan(..^1), value);
        double share = value >= edges[bin + 1] ? 1 : value <= edges[bin] ? 0 : (value - edges[bin]) / (edges[bin + 1] - edges[bin]);
        return new((bin + share) / Count, (Count - bin - share) / Count);
    }

    /// <summary>
    /// Cuts the histogram that has these masses at its quantiles. The paper takes them from many draws, of which this is the limit.
    /// The outer edges move out by a buffer, without which the range could only shrink, but stay within limits.
    /// </summary>
    public EqualMassBins Recut(double[] masses, double buffer, double least, double most)
    {
        double each = masses.Sum() / Count;
        var cuts = new double[edges.Length];
        double below = 0;
        int bin = Array.FindIndex(masses, mass => mass > 0);
        int last = Array.FindLastIndex(masses, mass => mass > 0);
        cuts[0] = edges[bin] - buffer;
        cuts[^1] = edges[last + 1] + buffer;
        for (int k = 1; k < Count; k++)
        {
            for (; bin < last && below + masses[bin] < k * each; bin++)
                below += masses[bin];
            cuts[k] = edges[bin] + ((edges[bin + 1] - edges[bin]) * Math.Min(1, ((k * each) - below) / masses[bin]));
        }

        return new(Array.ConvertAll(cuts, cut => Math.Clamp(cut, least, most)));
    }
}
