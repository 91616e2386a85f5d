namespace MLNet.TreeFlow;

/// <summary>The state of the recursive Pólya tree mixture (Li 2013, chapter 3): intervals whose probabilities are fixed, and whose edges move.</summary>
/// <param name="edges">The edges.</param>
/// <param name="levels">The probability below each, from 0 to 1.</param>
internal sealed class MovingBins(double[] edges, double[] levels)
{
    /// <summary>About one interval for five units, as Li (2013, §3.4.4) advises.</summary>
    public const int UnitsPerBin = 5;

    /// <summary>The outer two intervals hold the tails, so fewer would leave the middle no shape.</summary>
    private const int FewestBins = 4;

    public double[] Edges => edges;

    public int Count => edges.Length - 1;

    /// <summary>The number of intervals for so many units, as a power of two.</summary>
    public static int CountFor(double units, int most) => Math.Clamp(1 << (int)Math.Round(Math.Log2(Math.Max(units / UnitsPerBin, 1))), FewestBins, most);

    public static double[] EvenLevels(int count) => [.. Enumerable.Range(0, count + 1).Select(k => (double)k / count)];

    /// <summary>Equally wide intervals that are equally likely, as the paper starts with.</summary>
    public static MovingBins Even(double from, double to, int count) =>
        new(Array.ConvertAll(EvenLevels(count), level => from + ((to - from) * level)), EvenLevels(count));

    public MovingBins Shifted(double by) => new(Array.ConvertAll(edges, edge => edge + by), levels);

    public double Middle(int bin) => (edges[bin] + edges[bin + 1]) / 2;

    public Tails TailsAt(double value)
    {
        int bin = SortedSearch.LastAtOrBelow(edges.AsSpan(..^1), value);
        double share = value >= edges[bin + 1] ? 1 : value <= edges[bin] ? 0 : (value - edges[bin]) / (edges[bin + 1] - edges[bin]);
        double below = levels[bin] + (share * (levels[bin + 1] - levels[bin]));
        return new(below, 1 - below);
    }

    /// <summary>The probability of each cell of a grid that spans the bins.</summary>
    public double[] MassesIn(double[] cellEdges)
    {
        double[] below = [0, .. cellEdges[1..^1].Select(edge => TailsAt(edge).Below), 1];
        return [.. below.Zip(below.Skip(1), (from, to) => Math.Max(to - from, 0))];
    }

    /// <summary>
    /// Sums counts in the cells of a grid by bin, in proportion to each bin's part of a cell's probability.
    /// The outer bins take whatever lies beyond.
    /// </summary>
    public double[] Gather(double[] cellEdges, double[] counts)
    {
        var sums = new double[Count];
        double from = 0;
        for (int cell = 0; cell < counts.Length; cell++)
        {
            double to = cell + 1 < counts.Length ? TailsAt(cellEdges[cell + 1]).Below : 1;
            int bin = SortedSearch.LastAtOrBelow(levels.AsSpan(..^1), from);
            if (to <= from)
                sums[bin] += counts[cell];
            for (; to > from && bin < Count && levels[bin] < to; bin++)
                sums[bin] += counts[cell] * (Math.Min(to, levels[bin + 1]) - Math.Max(from, levels[bin])) / (to - from);
            from = to;
        }

        return sums;
    }

    /// <summary>
    /// Cuts the histogram that has these masses at its quantiles. The paper takes them from many draws, of which this is the limit.
    /// The outer edges move out by a buffer, without which the range could only shrink, but stay within limits.
    /// </summary>
    public MovingBins Recut(double[] masses, double buffer, double least, double most)
    {
        double total = masses.Sum();
        var cuts = new double[edges.Length];
        double below = 0;
        int bin = Array.FindIndex(masses, mass => mass > 0);
        int last = Array.FindLastIndex(masses, mass => mass > 0);
        cuts[0] = edges[bin] - buffer;
        cuts[^1] = edges[last + 1] + buffer;
        for (int k = 1; k < Count; k++)
        {
            for (; bin < last && below + masses[bin] < levels[k] * total; bin++)
                below += masses[bin];
            cuts[k] = edges[bin] + ((edges[bin + 1] - edges[bin]) * Math.Min(1, ((levels[k] * total) - below) / masses[bin]));
        }

        return new(Array.ConvertAll(cuts, cut => Math.Clamp(cut, least, most)), levels);
    }
}
