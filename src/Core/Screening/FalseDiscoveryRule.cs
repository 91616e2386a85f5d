using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>
/// Yang's (2004, section 4.4) selection at a false discovery rate. Its t statistics see only means, so each slot's score is
/// instead the normal score of its evidence among shuffled labels.
/// </summary>
internal static class FalseDiscoveryRule
{
    /// <summary>Keeps every normal score finite.</summary>
    private const double SmallestPValue = 1e-15;

    /// <summary>The scores of slots that matter are expected so many standard deviations from 0, and each tree has so many levels.</summary>
    private const double Separation = 3;
    private const int Depth = 8;

    /// <summary>Either tree could imitate the whole mixture, so the prior's weight is at least this, and grows by 1 for so many scores.</summary>
    private const double LeastConcentration = 10;
    private const double ScoresPerConcentration = 50;

    /// <summary>The sampler visits about so many scores in all, which bounds its time, in a number of sweeps between these.</summary>
    private const int MostVisits = 4_000_000;
    private const int FewestSweeps = 60;
    private const int MostSweeps = 400;

    public static IEnumerable<int> Select(double[] evidence, PermutationNull chance, double rate, TrainingContext context)
    {
        // Evidence has no direction and the model is symmetric, so the signs alternate.
        Rng rng = context.Draws(SeedStream.FalseDiscoverySampler);
        double[] pValues = [.. evidence.Select(each => Math.Max(chance.PValue(each, rng.NextDouble()), SmallestPValue))];
        double[] scores = [.. pValues.Select((p, i) => (i % 2 == 0 ? 1 : -1) * Normal.InvCDF(0, 1, p / 2))];

        var model = new TwoGroupModel(Separation, Math.Max(LeastConcentration, scores.Length / ScoresPerConcentration), Depth);
        int sweeps = Math.Clamp(MostVisits / scores.Length, FewestSweeps, MostSweeps);
        double[] probabilities = model.NonNullProbabilities(scores, sweeps, rng, context);

        // The model takes some of the null's own tail for discoveries when the real differences are far from its centre. So the
        // p-values must bear the rate out too, by Benjamini and Hochberg's step-up rule.
        double largest = pValues.Order().Where((p, i) => p * pValues.Length <= rate * (i + 1)).LastOrDefault();
        return LongestPrefix(probabilities, rate).Where(i => pValues[i] <= largest);
    }

    /// <summary>The most probable slots, for as long as their mean chance of being null is at most the rate (Yang 2004, equation 4.9).</summary>
    public static IEnumerable<int> LongestPrefix(double[] probabilities, double rate)
    {
        double expectedFalse = 0;
        int count = 0;
        foreach (int i in Enumerable.Range(0, probabilities.Length).OrderByDescending(i => probabilities[i]))
        {
            expectedFalse += 1 - probabilities[i];
            count++;
            if (expectedFalse > rate * count)
                yield break;
            yield return i;
        }
    }
}
