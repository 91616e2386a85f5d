using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>A category in which a column's middle or spread clearly differs from the rest. No one cut sees all the evidence for that.</summary>
/// <param name="Predictor">The predictor's place.</param>
/// <param name="Bin">The category's bin.</param>
/// <param name="Share">Its share of the rows.</param>
/// <param name="Deviate">The standard errors by which it differs.</param>
internal sealed record DistinctClass(int Predictor, int Bin, double Share, double Deviate)
{
    /// <summary>A class needs this many rows, and must differ by this many standard errors, since every category of every predictor is tried.</summary>
    private const int FewestRows = 5;
    private const double LeastDeviate = 4;

    /// <summary>The prior on a class's own shift at a cut is wide: a standard deviation of about 3 in log-odds.</summary>
    private const double ShiftPrecision = 0.1;

    /// <summary>A shift takes so many of Newton's steps, each held within this so that a class that is all on one side cannot run away.</summary>
    private const int NewtonSteps = 5;
    private const double LargestStep = 2;

    /// <summary>A shift that gains less log-likelihood than this is not worth a tree.</summary>
    private const double LeastGain = 0.25;

    /// <param name="predictor">The predictor's place.</param>
    /// <param name="feature">Its bins.</param>
    /// <param name="rows">The table's row for each score.</param>
    /// <param name="scores">The column's normal scores, some of which may be NaN.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static IEnumerable<DistinctClass> Find(int predictor, BinnedFeature feature, int[] rows, double[] scores)
    {
        var counts = new double[feature.Bins.Count];
        var sums = new double[counts.Length];
        var sizes = new double[counts.Length];
        double squares = 0;
        for (int i = 0; i < scores.Length; i++)
        {
            if (double.IsNaN(scores[i]))
                continue;

            int bin = feature.Cells[rows[i]];
            counts[bin]++;
            sums[bin] += scores[i];
            sizes[bin] += Math.Abs(scores[i]);
            squares += scores[i] * scores[i];
        }

        double total = counts.Sum();
        double[] Deviates(double[] totals)
        {
            double mean = totals.Sum() / total;
            double variance = (squares / total) - (mean * mean);
            double Deviate(double sum, double count) => Math.Abs(sum - (count * mean)) / Math.Sqrt(count * variance);
            return [.. totals.Zip(counts, (sum, count) => count >= FewestRows && variance > 0 ? Deviate(sum, count) : 0)];
        }

        return Deviates(sums).Zip(Deviates(sizes), Math.Max).Select((deviate, bin) => new DistinctClass(predictor, bin, counts[bin] / total, deviate))
            .Where(found => found.Deviate > LeastDeviate);
    }

    /// <summary>
    /// A tree that gives the class its own shift at a cut, or null. Boosting shrinks it toward the other rows, which over seven cuts
    /// would lose a third of a class of fifty.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BinNode[]? Shift(CutRows rows, ReadOnlySpan<byte> bins)
    {
        List<int> members = [];
        for (int i = 0; i < bins.Length; i++)
        {
            if (bins[i] == Bin)
                members.Add(i);
        }

        double shift = 0;
        double gain = 0;
        for (int step = 0; step < NewtonSteps; step++)
        {
            double gradient = ShiftPrecision * shift;
            double curvature = ShiftPrecision;
            foreach (int i in members)
            {
                double probability = Logistic.Probability(rows.Scores[i] + shift);
                gradient += rows.Weights[i] * (probability - rows.Targets[i]);
                curvature += rows.Weights[i] * probability * (1 - probability);
            }

            double change = Math.Clamp(-gradient / curvature, -LargestStep, LargestStep);
            gain -= gradient * change / 2;
            shift += change;
        }

        return gain < LeastGain ? null : [new(Predictor, BinSet.Of([Bin]), 1, 0), BinNode.Leaf(0), BinNode.Leaf((float)shift)];
    }
}
