namespace MLNet.TreeFlow;

/// <summary>
/// A hidden Markov tree over wavelet coefficients (Soriano 2015, section 4.2), each of which is off or on. Its root is coefficient 0, whose one child is 1.
/// </summary>
/// <param name="Root">The chance that the root is on.</param>
/// <param name="Waking">The chance that coefficient 1 is on if its parent is not. It halves with each level, as the coefficients double.</param>
/// <param name="Staying">The chance that a coefficient is on if its parent is.</param>
internal readonly record struct MarkovTree(double Root, double Waking, double Staying)
{
    /// <summary>
    /// The upward pass. Each coefficient's log ratio of on to off becomes that of its whole subtree, and the log evidence
    /// against all being off is returned.
    /// </summary>
    public double Gather(Span<double> logRatios)
    {
        double total = 0;
        for (int node = logRatios.Length - 1; node > 0; node--)
        {
            double ifOff = LogMix(WakingAt(node), logRatios[node]);
            logRatios[node / 2] += LogMix(Staying, logRatios[node]) - ifOff;
            total += ifOff;
        }

        return total + LogMix(Root, logRatios[0]);
    }

    /// <summary>The downward pass, which turns what <see cref="Gather"/> left into each coefficient's probability of being on.</summary>
    public void Spread(Span<double> values)
    {
        values[0] = Posterior(Root, values[0]);
        for (int node = 1; node < values.Length; node++)
            values[node] = double.Lerp(Posterior(WakingAt(node), values[node]), Posterior(Staying, values[node]), values[node / 2]);
    }

    /// <summary>The log of the prior chance that all of so many coefficients are off.</summary>
    public double LogChanceOfNone(int count)
    {
        double sum = Math.Log(1 - Root);
        for (int first = 1; first < count; first *= 2)
            sum += first * Math.Log(1 - WakingAt(first));
        return sum;
    }

    private static double LogMix(double chance, double logRatio) =>
        logRatio > 0 ? logRatio + Math.Log(chance + ((1 - chance) * Math.Exp(-logRatio))) : Math.Log(1 - chance + (chance * Math.Exp(logRatio)));

    private static double Posterior(double chance, double logRatio) => chance / (chance + ((1 - chance) * Math.Exp(-logRatio)));

    private double WakingAt(int node) => Waking / (1 << int.Log2(node));
}
