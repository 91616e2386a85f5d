using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>A distinct sampled tree, with its share of the posterior and the log of its prior times its evidence.</summary>
internal sealed record SampledTree(CountTree Tree, double Weight, double LogJoint);

/// <summary>Sequential Monte Carlo over the partitions of a hidden Markov Pólya tree (Awaya and Ma 2024, section 3.1).</summary>
internal static class PartitionSampler
{
    /// <summary>Particles are resampled when their effective number falls below this share.</summary>
    private const double LeastEffectiveShare = 0.1;

    /// <summary>Resampling follows this power of the weights (κ), which spares trees whose gains are still to come.</summary>
    private const double Tempering = 0.5;

    /// <summary>
    /// The weights are looked at whenever the trees have grown by one part in this many.
    /// Late splits matter less, and copying large trees costs more.
    /// </summary>
    private const int RoundsPerGrowth = 64;

    private const int ProgressSteps = 100;

    /// <summary>Samples trees, and estimates the log evidence over all trees as a ratio to the uniform.</summary>
    public static (SampledTree[] Trees, double LogEvidence) Run(
        UnitSample sample, PartitionModel model, ParticleSettings settings, Rng rng, TrainingContext context)
    {
        int count = settings.Particles;
        Particle[] particles = Start(sample, model, settings);
        Rng[] streams = [.. Enumerable.Range(0, count).Select(i => rng.Fork(i))];
        Rng resampling = rng.Fork(count);
        var logWeights = new double[count];

        Action step = context.StartStage("Sampling partitions", ProgressSteps);
        double expectedSplits = Math.Min(Math.ScaleB(1, settings.Depth), 2.0 * sample.RowCount / settings.FewestRows);
        for (int splits = 0, reported = 0; !Array.TrueForAll(particles, particle => particle.IsFinished);)
        {
            double effectiveCount = 1 / TensorPrimitives.SumOfSquares<double>(Normalized(logWeights, out _));
            if (effectiveCount < LeastEffectiveShare * count)
                Replace(particles, logWeights, Resample(logWeights, resampling));

            int round = 1 + (splits / RoundsPerGrowth);
            context.For(count, i =>
            {
                for (int made = 0; made < round && !particles[i].IsFinished; made++)
                    logWeights[i] += particles[i].Grow(streams[i]);
            });
            splits += round;
            for (; reported < ProgressSteps * Math.Min(1, splits / expectedSplits); reported++)
                step();
        }

        double[] weights = Normalized(logWeights, out double logTotal);
        int[][] alike = [.. Enumerable.Range(0, count).GroupBy(i => particles[i].Fingerprint).Select(same => same.ToArray())];
        SampledTree[] trees = context.Map(alike.Length, t =>
            new SampledTree(particles[alike[t][0]].ToTree(settings.Bins), alike[t].Sum(i => weights[i]), particles[alike[t][0]].LogJoint));
        return (trees, logTotal - Math.Log(count));
    }

    /// <summary>
    /// Chooses the next particles.
    /// A copy's weight is its ancestor's over the expected number of copies, so the mean weight still estimates the evidence.
    /// </summary>
    public static (int Ancestor, double LogWeight)[] Resample(double[] logWeights, Rng rng)
    {
        int[] picks = rng.ChooseEvenly(Normalized(Array.ConvertAll(logWeights, log => Tempering * log), out double logTotal), 1, logWeights.Length);
        return Array.ConvertAll(picks, pick => (pick, ((1 - Tempering) * logWeights[pick]) + logTotal - Math.Log(picks.Length)));
    }

    // In a method of its own, so that nothing holds the root, and through it every shared box, while the trees grow.
    private static Particle[] Start(UnitSample sample, PartitionModel model, ParticleSettings settings)
    {
        var root = OpenBox.Root(sample, model, settings);
        return [.. Enumerable.Range(0, settings.Particles).Select(_ => new Particle(model, root))];
    }

    private static double[] Normalized(double[] logs, out double logTotal)
    {
        double[] weights = [.. logs];
        logTotal = Softmax.Normalize(weights);
        return weights;
    }

    private static void Replace(Particle[] particles, double[] logWeights, (int Ancestor, double LogWeight)[] copies)
    {
        Particle[] ancestors = [.. particles];
        for (int i = 0; i < copies.Length; i++)
        {
            Particle ancestor = ancestors[copies[i].Ancestor];
            bool isTaken = i > 0 && copies[i].Ancestor == copies[i - 1].Ancestor;
            particles[i] = isTaken ? ancestor.Copy() : ancestor;
            logWeights[i] = copies[i].LogWeight;
        }
    }
}
