namespace MLNet.TreeFlow;

/// <summary>
/// The variational probability that each column matters (Yu, Azizi and Ormerod 2020, equation 8). The share of columns that
/// matter has a Beta(1, b) prior, so the more columns there are and the fewer that stand out, the more evidence each needs.
/// </summary>
internal static class InclusionProbabilities
{
    /// <summary>The updates end after so many sweeps, or once the squared changes of a sweep add up to no more than this.</summary>
    private const int MostSweeps = 200;
    private const double Tolerance = 1e-14;

    /// <param name="logBayesFactors">Each column's evidence; −∞ for one that cannot matter.</param>
    /// <param name="b">The prior's second parameter, usually the number of columns.</param>
    public static double[] Of(ReadOnlySpan<double> logBayesFactors, double b)
    {
        int count = logBayesFactors.Length;
        double[] probabilities = new double[count];
        double[] inverseFactors = new double[count];
        for (int j = 0; j < count; j++)
        {
            probabilities[j] = 0.5;
            inverseFactors[j] = Math.Exp(-logBayesFactors[j]);
        }

        // There can be several fixed points, so the start and the order are fixed.
        double total = 0.5 * count;
        double change = 1;
        for (int sweep = 0; sweep < MostSweeps && change > Tolerance; sweep++)
        {
            change = 0;
            for (int j = 0; j < count; j++)
            {
                double others = Math.Clamp(total - probabilities[j], 0, count - 1);
                double updated = (1 + others) / (1 + others + (inverseFactors[j] * (b + count - 1 - others)));
                change += (updated - probabilities[j]) * (updated - probabilities[j]);
                probabilities[j] = updated;
                total = others + updated;
            }
        }

        return probabilities;
    }
}
