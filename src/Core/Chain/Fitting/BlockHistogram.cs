using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// A histogram whose bins the data choose. It keeps sharp edges and empty gaps, and gives a value that many rows share a
/// bin of its own. No other bin holds only one or two rows, so a draw from it copies no one's value.
/// </summary>
/// <param name="Edges">The edges of the bins.</param>
/// <param name="Counts">The weight in each.</param>
internal sealed record BlockHistogram(double[] Edges, double[] Counts)
{
    /// <summary>The log-likelihood that a further bin must gain. Chosen with <c>drawn</c>.</summary>
    private const double ChargePerBin = 2.5;

    /// <summary>A bin of fewer rows would let a draw give their values away.</summary>
    private const int FewestRowsInBin = 3;

    /// <summary>More candidate bins give a sharper histogram and a longer search, so each kind of them has a limit.</summary>
    private const int MostEvenBins = 192;
    private const int MostHeaps = 300;
    private const int MostGaps = 24;

    /// <summary>A heap has this many times the rows that its step would have at the rate of its surroundings.</summary>
    private const double LeastHeapFactor = 3;

    /// <summary>A gap is this many times as wide as the spaces around it.</summary>
    private const double LeastGapFactor = 30;

    /// <summary>How many different values on each side make up a value's surroundings.</summary>
    private const int Reach = 4;

    /// <summary>The mean log-density of the rows that it was fitted to, less the charge for its bins.</summary>
    public double MeanLogDensity
    {
        get
        {
            double total = Counts.Sum();
            double sum = Counts.Select((count, bin) => count > 0 ? count * Math.Log(count / total / (Edges[bin + 1] - Edges[bin])) : 0).Sum();
            return (sum - (ChargePerBin * Counts.Length)) / total;
        }
    }

    /// <param name="cells">The ends of each row's cell, which are the same if it has no width.</param>
    /// <param name="weights">Each row's weight.</param>
    public static BlockHistogram Fit((double Lower, double Upper)[] cells, double[] weights)
    {
        Value[] values = Distinct(cells, weights);
        var (edges, counts) = Candidates(values);
        double[] widths = [.. edges.Zip(edges.Skip(1), (lower, upper) => upper - lower)];
        double[] rates = RateBlocks.Fit(counts, widths, ChargePerBin);

        List<double> keptEdges = [edges[0]];
        List<double> keptCounts = [0];
        for (int bin = 0; bin < rates.Length; bin++)
        {
            if (bin > 0 && rates[bin] != rates[bin - 1])
            {
                keptEdges.Add(edges[bin]);
                keptCounts.Add(0);
            }

            keptCounts[^1] += counts[bin];
        }

        return new([.. keptEdges, edges[^1]], [.. keptCounts]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Value[] Distinct((double Lower, double Upper)[] cells, double[] weights)
    {
        double[] keys = Array.ConvertAll(cells, cell => cell.Lower);
        int[] rows = [.. Enumerable.Range(0, cells.Length)];
        KeySort.Sort(keys, rows);
        var values = new Value[keys.Where((key, i) => i == 0 || key != keys[i - 1]).Count()];
        int last = -1;
        for (int i = 0; i < rows.Length; i++)
        {
            last += i == 0 || keys[i] != keys[i - 1] ? 1 : 0;
            values[last] = new(keys[i], cells[rows[i]].Upper, values[last].Weight + weights[rows[i]], values[last].Rows + 1);
        }

        return values;
    }

    /// <summary>The finest bins that are tried: equal shares, ever smaller ones toward the ends, and those beside heaps and gaps.</summary>
    private static (double[] Edges, double[] Counts) Candidates(Value[] values)
    {
        int total = values.Sum(value => value.Rows);
        HashSet<int> sharp = [.. Heaps(values).SelectMany(heap => (int[])[heap, heap + 1]), .. Gaps(values)];
        int evenRows = Math.Max(total / MostEvenBins, (int)Math.Sqrt(total));
        List<double> edges = [values[0].Lower - Margin(values, 0, 1)];
        List<double> counts = [0];
        void Close(double edge)
        {
            if (!(edge > edges[^1]))
                return;

            edges.Add(edge);
            counts.Add(0);
        }

        int passed = 0;
        int inBin = 0;
        for (int i = 0; i < values.Length; i++)
        {
            int wanted = Math.Max(FewestRowsInBin, Math.Min(evenRows, Math.Min(passed / 2, total - passed)));
            if (i > 0 && sharp.Contains(i) && (inBin >= FewestRowsInBin || values[i].Rows >= FewestRowsInBin) && total - passed >= FewestRowsInBin)
            {
                double room = (values[i].Lower - values[i - 1].Upper) / 3;
                if (inBin >= FewestRowsInBin)
                    Close(values[i - 1].Upper + Math.Min(Margin(values, i - 1, -1), room));
                Close(values[i].Lower - Math.Min(Margin(values, i, 1), room));
                inBin = 0;
            }
            else if (inBin >= wanted && total - passed >= FewestRowsInBin)
            {
                Close(values[i].Upper > values[i].Lower ? values[i].Lower : (values[i - 1].Upper + values[i].Lower) / 2);
                inBin = 0;
            }

            counts[^1] += values[i].Weight;
            inBin += values[i].Rows;
            passed += values[i].Rows;
        }

        double end = values[^1].Upper + Margin(values, values.Length - 1, -1);
        return ([.. edges, Math.Max(end, Math.BitIncrement(edges[^1]))], [.. counts]);
    }

    /// <summary>How far a bin reaches past a value that has no cell: half the usual space on its other side.</summary>
    private static double Margin(Value[] values, int index, int direction)
    {
        // A lone value has no scale but the standard one.
        const double Lone = 1e-6;
        if (values[index].Upper > values[index].Lower)
            return 0;

        int other = Math.Clamp(index + (direction * Reach), 0, values.Length - 1);
        return other == index ? Lone : Math.Abs(values[other].Lower - values[index].Lower) / Math.Abs(other - index) / 2;
    }

    private static IEnumerable<int> Heaps(Value[] values)
    {
        bool IsHeap(int index)
        {
            Value own = values[index];
            int first = Math.Max(index - Reach, 0);
            int last = Math.Min(index + Reach, values.Length - 1);
            if (own.Rows < FewestRowsInBin || own.Upper == own.Lower)
                return false;

            int[] near = [.. values[first..(last + 1)].Select(value => value.Rows).Order()];
            double rate = near[(near.Length - 1) / 2] * near.Length / (values[last].Upper - values[first].Lower);
            return own.Rows > LeastHeapFactor * rate * (own.Upper - own.Lower);
        }

        return Enumerable.Range(0, values.Length).Where(IsHeap).OrderByDescending(index => values[index].Rows).Take(MostHeaps);
    }

    /// <summary>The values that have a wide gap below them.</summary>
    private static IEnumerable<int> Gaps(Value[] values)
    {
        double Factor(int index)
        {
            // A side with few values gives no sure measure of its spaces.
            const int Spaces = 2 * Reach;
            bool IsSure(int beyond) => beyond >= Spaces || values[index].Upper > values[index].Lower;
            int first = Math.Max(index - 1 - Spaces, 0);
            int last = Math.Min(index + Spaces, values.Length - 1);
            double below = IsSure(index - 1) ? (values[index - 1].Upper - values[first].Lower) / (index - first) : double.PositiveInfinity;
            double above = IsSure(last - index) ? (values[last].Upper - values[index].Lower) / (last + 1 - index) : double.PositiveInfinity;
            return (values[index].Lower - values[index - 1].Upper) / Math.Min(below, above);
        }

        return Enumerable.Range(1, values.Length - 1).Where(index => Factor(index) > LeastGapFactor).OrderByDescending(Factor).Take(MostGaps);
    }

    private readonly record struct Value(double Lower, double Upper, double Weight, int Rows);
}
