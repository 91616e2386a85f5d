namespace MLNet.TreeFlow;

/// <summary>Something whose quantiles can be found many at a time.</summary>
internal interface IQuantiles
{
    /// <summary>Turns ascending probabilities into values.</summary>
    void ToValues(Span<double> points);
}

/// <summary>
/// The mean and variance of a distribution, by the trapezium rule on its quantile function. That function never falls, so an
/// interval's error is at most half its width times its rise, and intervals are cut until all of those are small, as at a jump between modes.
/// </summary>
internal static class QuantileMoments
{
    /// <summary>Values beyond this probability at either end count as if they lay at it, since the tails have no variance.</summary>
    public const double Tail = 6e-4;

    private const int FirstNodes = 65;
    private const int MostNodes = 2048;
    private const int MostRounds = 8;
    private const int MostPieces = 16;

    /// <summary>The largest width times rise of an interval, as a share of the mean absolute deviation, and the same for squares and the variance.</summary>
    private const double MeanTolerance = 0.003;
    private const double VarianceTolerance = 0.01;

    // A cosine's steps, made uneven once more, put the nodes where a quantile function bends: in its tails.
    private static readonly double[] FirstProbabilities = [.. Enumerable.Range(0, FirstNodes).Select(i =>
    {
        double turn = (double)i / (FirstNodes - 1);
        double even = (1 - double.CosPi(turn)) / 2;
        return Tail + ((1 - (2 * Tail)) * (1 - double.CosPi((turn + even) / 2)) / 2);
    })];

    public static (double Mean, double Variance) Of<T>(T distribution)
        where T : IQuantiles, allows ref struct
    {
        using var scratch = new Scratch<double>(4 * MostNodes);
        Span<double> probabilities = scratch.Span[..MostNodes];
        Span<double> values = scratch.Span.Slice(MostNodes, MostNodes);
        Span<double> newProbabilities = scratch.Span.Slice(2 * MostNodes, MostNodes);
        Span<double> newValues = scratch.Span[(3 * MostNodes)..];
        int count = FirstNodes;
        FirstProbabilities.CopyTo(probabilities);
        FirstProbabilities.CopyTo(values);
        distribution.ToValues(values[..count]);
        for (int round = 0; ; round++)
        {
            var sums = Sums.Of(probabilities[..count], values[..count]);
            int added = round < MostRounds ? Refine(probabilities[..count], values[..count], sums, newProbabilities[..(MostNodes - count)]) : 0;
            if (added == 0)
                return (sums.Mean, sums.Variance);
            newProbabilities[..added].CopyTo(newValues);
            distribution.ToValues(newValues[..added]);
            Merge(probabilities[..(count + added)], values, newProbabilities[..added], newValues);
            count += added;
        }
    }

    /// <summary>Writes the probabilities that cut the intervals which are too coarse, and returns their number.</summary>
    private static int Refine(ReadOnlySpan<double> probabilities, ReadOnlySpan<double> values, Sums sums, Span<double> cuts)
    {
        int count = 0;
        for (int i = 1; i < values.Length; i++)
        {
            double width = probabilities[i] - probabilities[i - 1];
            double area = width * (values[i] - values[i - 1]);
            double distance = Math.Abs(values[i] - sums.Mean) + Math.Abs(values[i - 1] - sums.Mean);
            double excess = Math.Max(area / (MeanTolerance * sums.Deviation), area * distance / (VarianceTolerance * sums.Variance));
            if (!(excess > 1))
                continue;

            // Enough for a jump, whose rise stays in one piece.
            int pieces = (int)Math.Min(Math.Ceiling(excess), MostPieces);
            for (int piece = 1; piece < pieces && count < cuts.Length; piece++)
                cuts[count++] = probabilities[i - 1] + (width * piece / pieces);
        }

        return count;
    }

    /// <summary>Merges new nodes into the old ones, from the top down. The old probabilities have room for them at their end.</summary>
    private static void Merge(Span<double> probabilities, Span<double> values, ReadOnlySpan<double> newProbabilities, ReadOnlySpan<double> newValues)
    {
        int added = newProbabilities.Length - 1;
        int old = probabilities.Length - newProbabilities.Length - 1;
        for (int to = probabilities.Length - 1; added >= 0; to--)
        {
            bool takesOld = old >= 0 && probabilities[old] > newProbabilities[added];
            probabilities[to] = takesOld ? probabilities[old] : newProbabilities[added];
            values[to] = takesOld ? values[old--] : newValues[added--];
        }
    }

    private readonly record struct Sums(double Mean, double Deviation, double Variance)
    {
        public static Sums Of(ReadOnlySpan<double> probabilities, ReadOnlySpan<double> values)
        {
            // Summing offsets keeps the digits of values that lie far from 0, and gives a constant exactly.
            double middle = values[values.Length / 2];
            double mean = 0;
            for (int i = 0; i < values.Length; i++)
                mean += Weight(probabilities, i) * (values[i] - middle);
            mean += middle;
            double deviation = 0;
            double variance = 0;
            for (int i = 0; i < values.Length; i++)
            {
                deviation += Weight(probabilities, i) * Math.Abs(values[i] - mean);
                variance += Weight(probabilities, i) * (values[i] - mean) * (values[i] - mean);
            }

            return new(mean, deviation, variance);
        }

        private static double Weight(ReadOnlySpan<double> probabilities, int i)
        {
            double from = i == 0 ? 0 : (probabilities[i - 1] + probabilities[i]) / 2;
            double to = i == probabilities.Length - 1 ? 1 : (probabilities[i] + probabilities[i + 1]) / 2;
            return to - from;
        }
    }
}
