using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>One cluster: its share and its mean in each sample, and the covariance that they have in common.</summary>
internal sealed record Component(double[] Shares, double[][] Means, double[][] Covariance)
{
    public CholeskyFactor Factor { get; } = new(Covariance.Length, (a, b) => Covariance[a][b]);

    /// <summary>For each sample, the log of the share over the root of the covariance's determinant.</summary>
    public double[] LogFactors => field ??= Array.ConvertAll(Shares, share => Math.Log(share) - Factor.LogRootOfDeterminant);

    /// <summary>The mean in the current sample less that in the reference.</summary>
    public double[] Shift() => [.. Means[1].Zip(Means[0], (to, from) => to - from)];

    /// <summary>The squared length of a difference, in units of the cluster's spread. The difference is overwritten.</summary>
    public double SquaredSize(Span<double> difference)
    {
        Factor.SolveLower(difference);
        return TensorPrimitives.SumOfSquares(difference);
    }
}

/// <summary>
/// The perturbed Gaussian mixture of Soriano (2015), chapter 3, fitted by expectation-maximisation. Two samples have the same clusters.
/// Some of those may have their own share in each sample, while the others keep their proportions, and some their own mean.
/// </summary>
/// <param name="Components">The clusters.</param>
/// <param name="Resized">Which have their own shares.</param>
/// <param name="Moved">Which have their own means.</param>
internal sealed record PerturbedMixture(Component[] Components, bool[] Resized, bool[] Moved)
{
    /// <summary>A shift is normal with this many times the cluster's covariance (Soriano's ε), so that a cluster far away is another one.</summary>
    private const double ShiftVariance = 4;

    /// <summary>A covariance leans on this share of the columns' variance, as if that came from one row.</summary>
    private const double PriorVariance = 0.1;

    /// <summary>A cluster has this many rows in each sample to start with, so that no share is 0.</summary>
    private const double PriorRows = 0.25;

    /// <summary>A fit ends after so many rounds, or once a round gains less than this much log-likelihood.</summary>
    private const int MostRounds = 60;
    private const double Tolerance = 0.05;

    /// <summary>The log-likelihood of the rows that it was last fitted to, less the cost of its shifts.</summary>
    public double Fitness { get; private init; }

    /// <summary>Clusters around some rows, chosen as by k-means++, with nothing free to differ between the samples.</summary>
    public static PerturbedMixture Start(ClusterRows rows, int count, Rng rng)
    {
        double[][] all = [.. rows.Samples[0], .. rows.Samples[1]];
        List<double[]> centers = [all[rng.Next(all.Length)]];
        double SquaredDistance(double[] row) => centers.Min(center => Math.Pow(TensorPrimitives.Distance(row, center), 2));
        while (centers.Count < count)
            centers.Add(all[rng.Choose(Array.ConvertAll(all, row => Tails.Least + SquaredDistance(row)))]);
        double[][] round = [.. Enumerable.Range(0, rows.Width).Select(a => Enumerable.Range(0, rows.Width).Select(b => a == b ? 1.0 / count : 0).ToArray())];
        return new([.. centers.Select(center => new Component([1.0 / count, 1.0 / count], [center, center], round))], new bool[count], new bool[count]);
    }

    public PerturbedMixture Fit(ClusterRows rows, TrainingContext context)
    {
        PerturbedMixture mixture = this;
        double last = double.NegativeInfinity;
        for (int round = 0; ; round++)
        {
            context.ThrowIfCancelled();
            var (sums, fitness) = mixture.Expect(rows);

            // The first round's clusters may not yet keep to what is tied.
            if (round == MostRounds || (round > 1 && fitness - last < Tolerance))
                return mixture with { Fitness = fitness };
            mixture = mixture.Maximize(sums, rows);
            last = fitness;
        }
    }

    /// <summary>Writes the chance that a row of a sample came from each cluster, and returns its log-density without the terms in 2π.</summary>
    public double Assign(double[] row, int sample, Span<double> chances)
    {
        Span<double> difference = stackalloc double[row.Length];
        for (int k = 0; k < Components.Length; k++)
        {
            Component component = Components[k];
            TensorPrimitives.Subtract(row, component.Means[sample], difference);
            chances[k] = component.LogFactors[sample] - (component.SquaredSize(difference) / 2);
        }

        return Softmax.Normalize(chances);
    }

    private (RowSums[][] Sums, double Fitness) Expect(ClusterRows rows)
    {
        RowSums[][] sums = Array.ConvertAll(Components, _ => (RowSums[])[new(rows.Width), new(rows.Width)]);
        var chances = new double[Components.Length];
        double fitness = -Components.Sum(component => component.SquaredSize(component.Shift())) / (2 * ShiftVariance);
        foreach (var (sample, own) in rows.Samples.Index())
        {
            foreach (double[] row in own)
            {
                fitness += Assign(row, sample, chances);
                for (int k = 0; k < chances.Length; k++)
                    sums[k][sample].Add(row, chances[k]);
            }
        }

        return (sums, fitness);
    }

    private PerturbedMixture Maximize(RowSums[][] sums, ClusterRows rows)
    {
        double Rows(int k, int sample) => sums[k][sample].Weight + PriorRows;
        int[] all = [.. Enumerable.Range(0, sums.Length)];
        int[] tied = Array.FindAll(all, k => !Resized[k]);
        double BothSamples(int k) => Rows(k, 0) + Rows(k, 1);

        // The tied clusters divide their rows of a sample in the proportions that they have in both samples together.
        double TiedRows(int k, int sample) => tied.Sum(each => Rows(each, sample)) * BothSamples(k) / tied.Sum(BothSamples);
        double ShareOf(int k, int sample) => (Resized[k] ? Rows(k, sample) : TiedRows(k, sample)) / all.Sum(each => Rows(each, sample));
        return this with { Components = Array.ConvertAll(all, k => ComponentOf(sums[k], [ShareOf(k, 0), ShareOf(k, 1)], Moved[k], rows)) };
    }

    private static Component ComponentOf(RowSums[] sums, double[] shares, bool isMoved, ClusterRows rows)
    {
        double weight = sums[0].Weight + sums[1].Weight + Tails.Least;
        double secondShare = sums[1].Weight / weight;
        double worth = sums[0].Weight * secondShare;
        double kept = isMoved ? worth / (worth + (1 / ShiftVariance)) : 0;
        double[] shift = [.. Enumerable.Range(0, rows.Width).Select(j => kept * (sums[1].Mean(j) - sums[0].Mean(j)))];
        double PooledMean(int j) => double.Lerp(sums[0].Mean(j), sums[1].Mean(j), secondShare);
        double[] MeanIn(int sample) => [.. shift.Select((step, j) => PooledMean(j) + ((sample - secondShare) * step))];
        double[][] means = [MeanIn(0), MeanIn(1)];

        double Covariance(int a, int b)
        {
            double scatter = sums[0].Scatter(a, b, means[0]) + sums[1].Scatter(a, b, means[1]);
            return a == b ? Math.Max((scatter + PriorVariance) / (weight + 1), rows.LeastVariances[a]) : scatter / (weight + 1);
        }

        return new(shares, means, [.. shift.Select((_, a) => shift.Select((_, b) => Covariance(Math.Max(a, b), Math.Min(a, b))).ToArray())]);
    }
}
