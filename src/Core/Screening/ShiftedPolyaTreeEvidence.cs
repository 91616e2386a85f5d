using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// The default evidence: the conditional Pólya-tree test on ranks, averaged over partitions whose cuts are shifted. It
/// needs no scaling, sees changes of location, spread and shape, and treats tied values as one.
/// </summary>
/// <remarks>
/// A node's log odds ratio has a normal prior, which gives its Bayes factor in closed form. The log factor is averaged over
/// five shifts of the cuts, so that no single cut decides. The factor itself is then averaged over two orders of the
/// values, from low to high and from the middle outward, and over a plain shift, in which all cuts share one odds ratio.
/// With more than two classes, it is averaged over "one class differs from the rest", for each class, and "all differ".
/// </remarks>
public sealed record ShiftedPolyaTreeEvidence : ColumnEvidence
{
    /// <summary>Ranks are counted in this many cells, and every cut falls on a cell's edge.</summary>
    private const int Cells = 256;

    /// <summary>The most levels of cuts. The deepest nodes are then a few cells wide.</summary>
    private const int MostDepth = 7;

    /// <summary>The prior variance of the first cut's log odds ratio.</summary>
    private const double RootVariance = 4;

    /// <summary>A normal approximation below this is trusted, which spares most nodes the logarithms of the likelihood ratio.</summary>
    private const double TrustedExponent = 3;

    /// <summary>Spreads are multiplied, to save a logarithm at each node, until their product passes this.</summary>
    private const double LargestProduct = 1e200;

    // The rank at which each partition makes its first cut. The deeper cuts lean the same way.
    private static readonly double[] Medians = [0.15, 0.3, 0.5, 0.7, 0.85];

    private static readonly int[][] Cuts = [.. Medians.Select(median => CutsOf(median, Cells))];
    private static readonly int[][] FoldedCuts = [.. Medians.Select(median => CutsOf(median, Cells / 2))];

    [SkipLocalsInit]
    internal override double OfNumbers(ClassColumn column, long seed)
    {
        int classes = column.ClassCount;
        double total = column.Present.Sum();
        double sum = 0;
        int depth = Math.Clamp((int)Math.Log2(total) - 1, 2, MostDepth);
        Span<double> all = stackalloc double[Cells + 1];
        Span<double> own = stackalloc double[Cells + 1];
        Span<double> logs = stackalloc double[classes + 1];
        for (int group = 0; group < (classes == 2 ? 1 : classes); group++)
        {
            CountRanks(column, group, total, own, all);
            double plain = MeanOverShifts(own, all, Cuts, depth);
            double trend = Trend(own, all);
            Fold(own);
            Fold(all);
            logs[group] = Softmax.LogMean([plain, trend, MeanOverShifts(own, all, FoldedCuts, depth)]);
            sum += logs[group];
        }

        if (classes == 2)
            return sum;

        // The classes' differences from the rest have one degree of freedom fewer than there are classes.
        logs[classes] = (sum * (classes - 1) / classes) + Math.Log(classes);
        return Softmax.LogSumExp(logs) - Math.Log(2 * classes);
    }

    /// <summary>
    /// The log Bayes factor of one node, apart from −½·log of <paramref name="spread"/>. With U the class's excess on the left
    /// and I its hypergeometric variance, a prior variance v on the log odds ratio gives U²v / 2(1 + vI), and a spread of 1 + vI.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double Node(double ownLeft, double own, double left, double total, double priorVariance, out double spread)
    {
        double share = left / total;
        double excess = ownLeft - (own * share);
        spread = 1 + (priorVariance * own * (total - own) * share * (1 - share) / (total > 2 ? total - 1 : 1));
        double exponent = excess * excess * priorVariance / (2 * spread);

        // No Bayes factor exceeds the likelihood ratio, but the normal approximation can where counts are small.
        return exponent < TrustedExponent ? exponent : Math.Min(exponent, LogLikelihoodRatio(ownLeft, own, left, total));
    }

    /// <summary>The edges of a partition's finest nodes. Each even share has its odds multiplied by those of the first cut.</summary>
    private static int[] CutsOf(double median, int cells)
    {
        const int Leaves = 1 << MostDepth;
        int EdgeAt(double share) => (int)Math.Round(cells * share * median / ((share * median) + ((1 - share) * (1 - median))));
        return [.. Enumerable.Range(0, Leaves + 1).Select(leaf => EdgeAt(leaf / (double)Leaves))];
    }

    /// <summary>Writes the weight below each cell's edge, of one class and of all. A tie goes whole into the cell of its middle rank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountRanks(ClassColumn column, int group, double total, Span<double> own, Span<double> all)
    {
        ReadOnlySpan<double> values = column.Values;
        ReadOnlySpan<double> weights = column.Weights;
        ReadOnlySpan<int> classes = column.Classes;
        double below = 0;
        double ownBelow = 0;
        double upTo = 0;
        double ownUpTo = 0;
        double scale = Cells / (2 * total);
        int edge = 0;
        for (int i = 0; i < values.Length; i++)
        {
            upTo += weights[i];
            ownUpTo += weights[i] * (classes[i] == group ? 1 : 0);
            if (i + 1 < values.Length && values[i + 1] == values[i])
                continue;
            for (int cell = Math.Min((int)((below + upTo) * scale), Cells - 1); edge <= cell; edge++)
            {
                all[edge] = below;
                own[edge] = ownBelow;
            }

            below = upTo;
            ownBelow = ownUpTo;
        }

        all[edge..].Fill(upTo);
        own[edge..].Fill(ownUpTo);
    }

    /// <summary>Joins each cell to its mirror image, so that the order runs from both tails to the middle.</summary>
    private static void Fold(Span<double> below)
    {
        for (int edge = 0; edge <= Cells / 2; edge++)
            below[edge] += below[Cells] - below[Cells - edge];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double MeanOverShifts(ReadOnlySpan<double> own, ReadOnlySpan<double> all, int[][] partitions, int depth)
    {
        double sum = 0;
        double spreads = 1;
        foreach (int[] cuts in partitions)
        {
            for (int level = 1, width = 1 << MostDepth; level <= depth; level++, width /= 2)
            {
                // Close to the variance that Beta(2m², 2m²) gives at level m, with more room at the root.
                double priorVariance = level == 1 ? RootVariance : 2.0 / (level * level);
                for (int first = 0; first < 1 << MostDepth; first += width)
                {
                    int low = cuts[first];
                    int cut = cuts[first + (width / 2)];
                    int high = cuts[first + width];
                    if (all[cut] <= all[low] || all[high] <= all[cut])
                        continue;
                    sum += Node(own[cut] - own[low], own[high] - own[low], all[cut] - all[low], all[high] - all[low], priorVariance, out double spread);
                    spreads *= spread;
                    if (spreads > LargestProduct)
                    {
                        sum -= Math.Log(spreads) / 2;
                        spreads = 1;
                    }
                }
            }
        }

        return (sum - (Math.Log(spreads) / 2)) / partitions.Length;
    }

    /// <summary>The log Bayes factor of one log odds ratio at every cut, with the root's prior. Its score is the rank sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static double Trend(ReadOnlySpan<double> own, ReadOnlySpan<double> all)
    {
        // The ranks are taken in runs of so many cells, which is quicker and a little coarser.
        const int Step = 8;
        double total = all[Cells];
        double ownTotal = own[Cells];
        double perTotal = 1 / total;
        double excess = 0;
        double squares = 0;
        for (int edge = 0; edge < Cells; edge += Step)
        {
            double rank = ((all[edge] + all[edge + Step]) * perTotal) - 1;
            excess += (own[edge + Step] - own[edge]) * rank;
            squares += (all[edge + Step] - all[edge]) * rank * rank;
        }

        double spread = 1 + (RootVariance * ownTotal * (total - ownTotal) * squares * perTotal / Math.Max(total - 1, 1));
        double exponent = excess * excess * RootVariance / (2 * spread);
        double bound = TrustedExponent;

        // As in a node, small counts can carry the approximation too far; the best single cut bounds it.
        for (int edge = Step; edge < Cells && bound < exponent; edge += Step)
            bound = Math.Max(bound, LogLikelihoodRatio(own[edge], ownTotal, all[edge], total));
        return Math.Min(exponent, bound) - (Math.Log(spread) / 2);
    }

    private static double LogLikelihoodRatio(double ownLeft, double own, double left, double total)
    {
        static double F(double count) => count > 0 ? count * Math.Log(count) : 0;
        double ofCells = F(ownLeft) + F(own - ownLeft) + F(left - ownLeft) + F(total - own - left + ownLeft);
        return ofCells - F(own) - F(total - own) - F(left) - F(total - left) + F(total);
    }
}
