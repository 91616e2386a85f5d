using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// Merchant's (2022, chapter 3) cross-validation Bayes factor. Kernel densities are built on a random part of each class and
/// judged on the rest, one for each class against one for all. It needs no centring distribution and is steady when the
/// classes are the same, but it is slow: use it on a few columns.
/// </summary>
/// <remarks>
/// Ties would shrink a bandwidth to nothing. So a value that holds over a twentieth of the rows is compared by its share in each
/// class, and smaller ties are spread at random over the gap to the next value. Each split draws at most 1,600 rows, which
/// bounds the time. A class needs 4 rows to have a density.
/// </remarks>
public sealed record CrossValidationEvidence : ColumnEvidence
{
    /// <summary>A split costs its training rows times its validation rows, so it draws at most so many, from at most so many of each class.</summary>
    private const int MostRowsPerSplit = 1600;
    private const int MostRowsKept = 20_000;

    /// <summary>A class needs two rows to build a density, and two to judge it.</summary>
    private const int LeastRows = 4;

    /// <summary>A value is compared by its share if it holds more than one row in so many.</summary>
    private const double RowsPerHeavyTie = 20;

    /// <summary>By default a density is built on this many times the square root of its rows.</summary>
    private const double TrainingRowsPerRoot = 4;

    /// <summary>Newton's method differentiates over this nudge, and ends at a move this small or after so many steps.</summary>
    private const double Nudge = 1e-3;
    private const double LeastMove = 0.01;
    private const int MostSteps = 40;

    /// <summary>A flatter likelihood counts as this curved, so that Laplace's method stays finite.</summary>
    private const double LeastCurvature = 0.01;

    /// <summary>How many random splits the log Bayes factor is averaged over. The default is 30.</summary>
    public int NumberOfSplits { get; init; } = 30;

    /// <summary>
    /// How many rows of each class build its density; never more than half of them do. Null, the default, is four times the
    /// square root of the class's size.
    /// </summary>
    public int? TrainingExampleCountPerClass { get; init; }

    /// <summary>Chooses the splits. The same seed gives the same result in any order of the rows.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// The log marginal likelihood of the validation values under a kernel density of the training values, by Laplace's method
    /// about the best bandwidth (Merchant 2022, §3.4.2). The search starts at <paramref name="bandwidth"/>, and leaves the best there.
    /// </summary>
    internal static double LogMarginal(double[] training, double[] validation, ref double bandwidth)
    {
        double[] kernel = new double[training.Length];
        double LogLikelihood(double logWidth)
        {
            double width = Math.Exp(logWidth);
            double sum = 0;
            foreach (double value in validation)
            {
                HallKernel.Density(value, training, width, kernel);
                sum += Math.Log(TensorPrimitives.Sum<double>(kernel) / training.Length) - logWidth;
            }

            return sum;
        }

        // Newton's method on the log of the bandwidth, with its steps limited where the likelihood is flat.
        double at = Math.Log(bandwidth);
        for (int step = 0; ; step++)
        {
            double here = LogLikelihood(at);
            double below = LogLikelihood(at - Nudge);
            double above = LogLikelihood(at + Nudge);
            double slope = (above - below) / (2 * Nudge);
            double curvature = Math.Max(((2 * here) - above - below) / (Nudge * Nudge), LeastCurvature);
            double move = Math.Clamp(slope / curvature, -1, 1);
            at += move;
            bandwidth = Math.Exp(at);
            if (Math.Abs(move) < LeastMove || step == MostSteps)
                return here + (slope * move / 2) + (0.5 * Math.Log(8 / curvature)) - 1;
        }
    }

    internal override void Validate()
    {
        Check.AtLeast(NumberOfSplits, 1, nameof(NumberOfSplits));
        Check.AtLeast(TrainingExampleCountPerClass ?? 2, 2, nameof(TrainingExampleCountPerClass));
    }

    internal override double OfNumbers(ClassColumn column, long seed)
    {
        var counts = ValueCounts.Of(column);
        double[][] byClass = Array.ConvertAll(counts.ByClass, own => own.ToArray());
        ClassSplit[] ties = [.. Enumerable.Range(0, counts.Values.Length)
            .Where(i => counts.Pooled[i] > Math.Max(2, counts.Total / RowsPerHeavyTie))
            .Select(i => ClassSplit.TakeTie(byClass, 0, i, counts.Values.Length, 1))];
        double shares = ties.Sum(tie => tie.LogApart(1) - tie.LogTogether(1));

        var rng = new Rng(seed).Fork(Seed);
        double[][] samples = [.. byClass.Select(own => Rows(counts, own, rng)).Where(rows => rows.Length >= LeastRows)];
        if (samples.Length < 2)
            return shares;
        double densities = MeanOverSplits(samples, HallKernel.Bandwidth(counts), rng);
        return ties.Length == 0 ? densities : Softmax.LogMean([shares, densities, shares + densities]);
    }

    /// <summary>One value for each unit of a class's weight, thinned evenly if there are very many, and with ties spread out.</summary>
    private static double[] Rows(ValueCounts counts, double[] weights, Rng rng)
    {
        double[] values = counts.Values;
        double step = Math.Max(1, weights.Sum() / MostRowsKept);
        double ahead = step * rng.NextDouble();
        List<double> rows = [];
        for (int i = 0; i < values.Length; i++)
        {
            double gap = Math.Min(i > 0 ? values[i] - values[i - 1] : double.MaxValue, i + 1 < values.Length ? values[i + 1] - values[i] : double.MaxValue);
            for (ahead -= weights[i]; ahead < 0; ahead += step)
                rows.Add(counts.Pooled[i] > 1 ? values[i] + (gap * (rng.NextDouble() - 0.5)) : values[i]);
        }

        return [.. rows];
    }

    private double MeanOverSplits(double[][] samples, double firstBandwidth, Rng rng)
    {
        int most = Math.Max(MostRowsPerSplit / samples.Length, 2 * LeastRows);
        double[] bandwidths = [.. Enumerable.Repeat(firstBandwidth, samples.Length + 1)];
        double sum = 0;
        for (int split = 0; split < NumberOfSplits; split++)
        {
            List<double> allTraining = [];
            List<double> allValidation = [];
            for (int group = 0; group < samples.Length; group++)
            {
                double[] rows = samples[group];
                int size = Math.Min(rows.Length, most);
                int training = Math.Min(size / 2, TrainingExampleCountPerClass ?? (int)(TrainingRowsPerRoot * Math.Sqrt(size)));
                rng.Shuffle<double>(rows);
                sum += LogMarginal(rows[..training], rows[training..size], ref bandwidths[group]);
                allTraining.AddRange(rows[..training]);
                allValidation.AddRange(rows[training..size]);
            }

            sum -= LogMarginal([.. allTraining], [.. allValidation], ref bandwidths[^1]);
        }

        return sum / NumberOfSplits;
    }
}
