using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// Smooths counts into runs of bins that share one rate, choosing the likeliest runs less a charge for each (Scargle and
/// others' Bayesian blocks). Unlike a kernel, it keeps edges sharp and leaves a long empty run at exactly 0.
/// </summary>
internal static class RateBlocks
{
    /// <summary>Each bin's count for one unit of exposure.</summary>
    /// <param name="counts">Each bin's count.</param>
    /// <param name="exposures">What each bin's count would be in proportion to, if all shared one rate.</param>
    /// <param name="charge">The log-likelihood that a further run must gain.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Fit(double[] counts, double[] exposures, double charge)
    {
        // For the first `end` bins: the best merit, and where the last run of that choice starts and its rate.
        var merits = new double[counts.Length + 1];
        var starts = new int[counts.Length + 1];
        var lastRates = new double[counts.Length + 1];
        for (int end = 1; end <= counts.Length; end++)
        {
            merits[end] = double.NegativeInfinity;
            double count = 0;
            double exposure = 0;
            for (int start = end - 1; start >= 0; start--)
            {
                count += counts[start];
                exposure += exposures[start];
                double rate = exposure > 0 ? count / exposure : 0;
                double merit = merits[start] + (rate > 0 ? count * Math.Log(rate) : 0) - charge;
                if (merit <= merits[end])
                    continue;
                merits[end] = merit;
                starts[end] = start;
                lastRates[end] = rate;
            }
        }

        var rates = new double[counts.Length];
        for (int end = counts.Length; end > 0; end = starts[end])
            rates.AsSpan(starts[end]..end).Fill(lastRates[end]);
        return rates;
    }
}
