using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>
/// Scores as a mixture of two Pólya trees (Yang 2004, equation 4.1): a null one centred on N(0, 1), and another centred on
/// ½N(−b, 1) + ½N(b, 1). The share of null scores has a uniform prior, which is integrated out.
/// </summary>
/// <param name="Separation">How far from 0 the non-null scores are expected: b.</param>
/// <param name="Concentration">The prior's strength, c: a node at level m has the weight cm² on each side.</param>
/// <param name="Depth">The levels of each tree.</param>
internal sealed record TwoGroupModel(double Separation, double Concentration, int Depth)
{
    /// <summary>Each score's posterior probability of being non-null, by Gibbs sampling. The first quarter of the sweeps is discarded.</summary>
    public double[] NonNullProbabilities(double[] scores, int sweeps, Rng rng, TrainingContext context)
    {
        int[] nullLeaves = [.. scores.Select(z => Leaf(Normal.CDF(0, 1, z)))];
        int[] otherLeaves = [.. scores.Select(z => Leaf((Normal.CDF(-Separation, 1, z) + Normal.CDF(Separation, 1, z)) / 2))];
        double[] centerRatios = [.. scores.Select(z => Math.Exp(Separation * Separation / 2) / Math.Cosh(Separation * z))];
        double[] means = new double[scores.Length];
        int[] nulls = new int[2 << Depth];
        int[] others = new int[2 << Depth];
        var isNonNull = new bool[scores.Length];
        void Count(int i, int change)
        {
            var (tree, node) = isNonNull[i] ? (others, otherLeaves[i]) : (nulls, nullLeaves[i]);
            for (; node > 0; node /= 2)
                tree[node] += change;
        }

        for (int i = 0; i < scores.Length; i++)
            Count(i, 1);
        for (int sweep = 0, discarded = sweeps / 4; sweep < sweeps; sweep++)
        {
            context.ThrowIfCancelled();
            for (int i = 0; i < scores.Length; i++)
            {
                Count(i, -1);
                double probability = 1 / (1 + (centerRatios[i] * Weight(nulls, nullLeaves[i]) / Weight(others, otherLeaves[i])));
                isNonNull[i] = rng.NextDouble() < probability;
                Count(i, 1);
                means[i] += sweep < discarded ? 0 : probability / (sweeps - discarded);
            }
        }

        return means;
    }

    // Nodes are numbered as in a heap: the root is 1, and the children of n are 2n and 2n + 1.
    private int Leaf(double cumulative) => (1 << Depth) + Math.Min((int)(cumulative * (1 << Depth)), (1 << Depth) - 1);

    /// <summary>The group's size plus one, times its predictive density over its centre's density (Yang 2004, equation 3.8).</summary>
    private double Weight(int[] tree, int leaf)
    {
        double above = 1 + tree[1];
        double below = 1;
        for (int level = Depth, node = leaf; level > 0; level--, node /= 2)
        {
            double prior = 2 * Concentration * level * level;
            above *= prior + (2 * tree[node]);
            below *= prior + tree[node / 2];
        }

        return above / below;
    }
}
