using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Finds the stretches in which one class is noisier than the other, by a hidden Markov chain over a few ratios of their variances.</summary>
internal static class NoiseGap
{
    /// <summary>Neighbouring errors are correlated, and real noise has heavier tails than a normal's, so each point's evidence counts for this much.</summary>
    private const double Worth = 0.5;

    /// <summary>The mean fourth power of a standard normal.</summary>
    private const double NormalKurtosis = 3;

    /// <summary>The first is for no difference.</summary>
    private static readonly double[] LogRatios = [0, -0.4, 0.4, -0.9, 0.9, -1.8, 1.8];

    /// <summary>At each point, the probability of a difference, and the mean log of the second class's variance over the first's.</summary>
    public static (double[] Probabilities, double[] LogRatios) Posterior(PointSquares first, PointSquares second)
    {
        int length = first.Counts.Length;
        var prior = new StretchPrior(length);
        int others = LogRatios.Length - 1;

        // A stretch keeps its ratio to its end, and a new one takes any ratio with the same chance.
        double Chance(int from, int to) => (from, to) switch
        {
            (_, 0) => prior.Chance(wasIn: from > 0, isIn: false),
            (0, _) => prior.Chance(wasIn: false, isIn: true) / others,
            _ => from == to ? prior.Chance(wasIn: true, isIn: true) : 0,
        };

        var filtered = new double[length][];
        var predicted = new double[length][];
        for (int j = 0; j < length; j++)
        {
            predicted[j] = j == 0 ? [1 - prior.First, .. Enumerable.Repeat(prior.First / others, others)] : Step(filtered[j - 1], Chance);
            filtered[j] = new double[LogRatios.Length];
            for (int state = 0; state < LogRatios.Length; state++)
                filtered[j][state] = Math.Log(predicted[j][state]) + (WorthAt(first, second, j) * LogLikelihood(first, second, j, LogRatios[state]));
            Softmax.Normalize(filtered[j]);
        }

        for (int j = length - 1; j > 0; j--)
        {
            double[] gains = [.. filtered[j].Zip(predicted[j], (after, before) => after / (before + Tails.Least))];
            TensorPrimitives.Multiply(filtered[j - 1], Step(gains, (to, from) => Chance(from, to)), filtered[j - 1]);
        }

        return (Array.ConvertAll(filtered, states => 1 - states[0]), Array.ConvertAll(filtered, states => TensorPrimitives.Dot(states, LogRatios)));
    }

    /// <summary>A sum of squares varies by the kurtosis less 1. Sparse counts have far more than normal errors, and so say less.</summary>
    private static double WorthAt(PointSquares first, PointSquares second, int j)
    {
        double kurtosis = (first.Counts[j] + second.Counts[j]) * (first.Fourths[j] + second.Fourths[j]) / Math.Pow(first.Squares[j] + second.Squares[j], 2);
        return kurtosis > NormalKurtosis ? Worth * (NormalKurtosis - 1) / (kurtosis - 1) : Worth;
    }

    /// <summary>With the common variance at its best value.</summary>
    private static double LogLikelihood(PointSquares first, PointSquares second, int j, double logRatio)
    {
        double squares = first.Squares[j] + (second.Squares[j] * Math.Exp(-logRatio));

        // Points that never vary say nothing of a ratio.
        bool varies = squares > Math.Sqrt(CurveNoise.LeastVariance);
        return varies ? -((second.Counts[j] * logRatio) + ((first.Counts[j] + second.Counts[j]) * Math.Log(squares))) / 2 : 0;
    }

    private static double[] Step(double[] states, Func<int, int, double> chance)
    {
        var next = new double[states.Length];
        for (int from = 0; from < states.Length; from++)
        {
            for (int to = 0; to < states.Length; to++)
                next[to] += states[from] * chance(from, to);
        }

        return next;
    }
}
