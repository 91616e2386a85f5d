using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// The kernels of a multiscale Bernstein polynomial. Node n of a heap, the h-th of the 2ˢ at its scale s, holds Beta(h, 2ˢ − h + 1).
/// Any mixture of them is one polynomial of the finest scale's degree, which is kept as its coefficients.
/// </summary>
internal static class BernsteinTree
{
    /// <summary>Writes the binomial probabilities of 0, 1, 2 and so on, in as many trials as there are places after the first.</summary>
    public static void Binomials(double chance, Span<double> destination)
    {
        int trials = destination.Length - 1;
        double lesser = Math.Min(chance, 1 - chance);
        destination[0] = Math.Pow(1 - lesser, trials);
        for (int k = 0; k < trials; k++)
            destination[k + 1] = destination[k] * (trials - k) / (k + 1) * lesser / (1 - lesser);
        if (chance > 0.5)
            destination.Reverse();
    }

    /// <summary>Every node's kernel at a point.</summary>
    public static double[] Kernels(double point, int depth)
    {
        var kernels = new double[2 << depth];
        for (int first = 1; first < kernels.Length; first *= 2)
        {
            Span<double> scale = kernels.AsSpan(first, first);
            Binomials(point, scale);
            TensorPrimitives.Multiply(scale, first, scale);
        }

        return kernels;
    }

    /// <summary>
    /// Draws each node's weight, given how many points stopped at each. A point stops with a chance that is Beta(1, a), and otherwise goes right with one
    /// that is uniform. Returns the sum of the logs of the chances of going on, which is all that a's posterior needs.
    /// </summary>
    public static double DrawWeights(double[] stopped, double a, bool rootStops, Rng rng, double[] weights)
    {
        double[] reached = [.. stopped];
        for (int node = (stopped.Length / 2) - 1; node > 0; node--)
            reached[node] += reached[2 * node] + reached[(2 * node) + 1];
        double logGoingOn = 0;
        weights[1] = 1;
        for (int node = 1; node < stopped.Length / 2; node++)
        {
            double logOdds = BetaSampler.LogGamma(rng, 1 + stopped[node]) - BetaSampler.LogGamma(rng, a + reached[node] - stopped[node]);
            Tails stop = node > 1 || rootStops ? Tails.OfLogOdds(logOdds) : new(0, 1);
            double right = BetaSampler.Draw(rng, 1 + reached[(2 * node) + 1], 1 + reached[2 * node]);
            weights[2 * node] = weights[node] * stop.Above * (1 - right);
            weights[(2 * node) + 1] = weights[node] * stop.Above * right;
            weights[node] *= stop.Below;
            logGoingOn += Math.Log(Math.Max(stop.Above, Tails.Least));
        }

        return logGoingOn;
    }

    /// <summary>The coefficients of the mixture with these weights. They are densities, with a mean of 1.</summary>
    public static double[] ToPolynomial(double[] weights)
    {
        double[] coefficients = [weights[1]];
        for (int first = 2; first < weights.Length; first *= 2)
        {
            while (coefficients.Length < first)
                coefficients = Raise(coefficients);
            TensorPrimitives.MultiplyAdd(weights.AsSpan(first, first), first, coefficients, coefficients);
        }

        return coefficients;
    }

    public static double Density(ReadOnlySpan<double> coefficients, double point)
    {
        Span<double> binomials = stackalloc double[coefficients.Length];
        Binomials(point, binomials);
        return TensorPrimitives.Dot(coefficients, binomials);
    }

    public static double Cdf(ReadOnlySpan<double> coefficients, double point)
    {
        Span<double> binomials = stackalloc double[coefficients.Length + 1];
        Binomials(point, binomials);
        double below = 0;
        double sum = 0;
        for (int k = 0; k < coefficients.Length; k++)
        {
            below += coefficients[k] / coefficients.Length;
            sum += below * binomials[k + 1];
        }

        return Math.Min(sum, 1);
    }

    /// <summary>The same polynomial, in one more degree.</summary>
    private static double[] Raise(double[] coefficients)
    {
        int count = coefficients.Length;
        var raised = new double[count + 1];
        for (int k = 0; k <= count; k++)
            raised[k] = double.Lerp(coefficients[Math.Min(k, count - 1)], coefficients[Math.Max(k - 1, 0)], (double)k / count);
        return raised;
    }
}
