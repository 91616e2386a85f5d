using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Multinomial logistic regression, for the probabilities of a column's cells.</summary>
internal static class SoftmaxRegression
{
    /// <summary>Scores stay within this, so that their exponentials can be summed without overflow.</summary>
    private const double LargestScore = 200;

    /// <summary>Fits the coefficients, with a normal prior on each one's distance from its start.</summary>
    /// <param name="features">The columns, the intercept among them.</param>
    /// <param name="classes">Each row's class.</param>
    /// <param name="weights">Each row's weight.</param>
    /// <param name="coefficients">For each class in turn, one for each feature: the start, and then the result.</param>
    /// <param name="penalty">The prior's precision.</param>
    public static void Fit(double[][] features, int[] classes, double[] weights, double[] coefficients, double penalty)
    {
        int width = features.Length;
        int rows = classes.Length;
        double[] start = [.. coefficients];
        double[] sums = new double[rows];
        double[][] scores = [.. Enumerable.Range(0, coefficients.Length / width).Select(_ => new double[rows])];
        double total = weights.Sum();
        double Loss(double[] point, double[] gradient)
        {
            Array.Clear(sums);
            for (int c = 0; c < scores.Length; c++)
            {
                Array.Clear(scores[c]);
                for (int f = 0; f < width; f++)
                    TensorPrimitives.MultiplyAdd(features[f], point[(c * width) + f], scores[c], scores[c]);
                TensorPrimitives.Clamp(scores[c], -LargestScore, LargestScore, scores[c]);
                TensorPrimitives.Exp(scores[c], scores[c]);
                TensorPrimitives.Add(sums, scores[c], sums);
            }

            double loss = 0.5 * penalty * Math.Pow(TensorPrimitives.Distance<double>(point, start), 2);
            for (int i = 0; i < rows; i++)
            {
                loss -= weights[i] * Math.Log(scores[classes[i]][i] / sums[i]);
                scores[classes[i]][i] -= sums[i];
                sums[i] = weights[i] / sums[i];
            }

            for (int c = 0, at = 0; c < scores.Length; c++)
            {
                TensorPrimitives.Multiply(scores[c], sums, scores[c]);
                for (int f = 0; f < width; f++, at++)
                    gradient[at] = (TensorPrimitives.Dot(scores[c], features[f]) + (penalty * (point[at] - start[at]))) / total;
            }

            return loss / total;
        }

        QuasiNewton.Minimize(Loss, coefficients, mostSteps: 60, tolerance: 5e-5);
    }
}
