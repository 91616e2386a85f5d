namespace MLNet.TreeFlow;

/// <summary>Sums and probabilities from logs, without overflow.</summary>
internal static class Softmax
{
    /// <summary>Turns logs into probabilities in place, and returns their <see cref="LogSumExp"/>.</summary>
    public static double Normalize(Span<double> logs)
    {
        double largest = Largest(logs);
        double sum = 0;
        foreach (ref double value in logs)
        {
            value = Math.Exp(value - largest);
            sum += value;
        }

        foreach (ref double value in logs)
            value /= sum;
        return largest + Math.Log(sum);
    }

    /// <summary>The log of the sum of the numbers that have these logs.</summary>
    public static double LogSumExp(ReadOnlySpan<double> logs)
    {
        double largest = Largest(logs);
        double sum = 0;
        foreach (double log in logs)
            sum += Math.Exp(log - largest);
        return largest + Math.Log(sum);
    }

    /// <summary>The log of their mean.</summary>
    public static double LogMean(ReadOnlySpan<double> logs) => LogSumExp(logs) - Math.Log(logs.Length);

    private static double Largest(ReadOnlySpan<double> logs)
    {
        double largest = double.NegativeInfinity;
        foreach (double log in logs)
            largest = log > largest ? log : largest;
        return largest;
    }
}
