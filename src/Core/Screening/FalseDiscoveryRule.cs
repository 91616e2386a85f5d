using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>
/// Yang's (2004, section 4.4) selection at a false discovery rate. Its t statistics see only means, so each slot's score is
/// instead the normal score of its evidence among shuffled labels.
/// </summary>
internal static class FalseDiscoveryRule
{
    private const double SmallestPValue = 1e-15;

    public static IEnumerable<int> Select(double[] evidence, PermutationNull chance, double rate, TrainingContext context)
    {
        // Evidence has no direction and the model is symmetric, so the signs alternate.
        Rng rng = new Rng(context.Seed).Fork(-6);
        double[] pValues = [.. evidence.Select(each => Math.Max(chance.PValue(each, rng.NextDouble()), SmallestPValue))];
        double[] scores = [.. pValues.Select((p, i) => (i % 2 == 0 ? 1 : -1) * Normal.InvCDF(0, 1, p / 2))];

        // Either tree could imitate the whole mixture, so the prior's weight grows with the number of scores.
        var model = new TwoGroupModel(Separation: 3, Concentration: Math.Max(10, scores.Length / 50.0), Depth: 8);
        double[] probabilities = model.NonNullProbabilities(scores, sweeps: Math.Clamp(4_000_000 / scores.Length, 60, 400), rng, context);

        // The model takes some of the null's own tail for discoveries when the real differences are far from its centre. So the
        // p-values must bear the rate out too, by Benjamini and Hochberg's step-up rule.
        double largest = pValues.Order().Where((p, i) => p * pValues.Length <= rate * (i + 1)).LastOrDefault();
        return LongestPrefix(probabilities, rate).Where(i => pValues[i] <= largest);
    }

    /// <summary>The most probable slots, for as long as their mean chance of being null is at most the rate (equation 4.9).</summary>
    public static IEnumerable<int> LongestPrefix(double[] probabilities, double rate)
    {
        double expectedFalse = 0;
        int count = 0;
        foreach (int i in Enumerable.Range(0, probabilities.Length).OrderByDescending(i => probabilities[i]))
        {
            if ((expectedFalse += 1 - probabilities[i]) > rate * ++count)
                yield break;
            yield return i;
        }
    }
}
