using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Turns summed votes into log probabilities: a class's is its intercept plus the scale times its votes, less a constant.</summary>
/// <param name="Scale">The inverse temperature. Features that repeat each other bring it below 1.</param>
/// <param name="Intercepts">Each class's log probability before any vote.</param>
/// <param name="Loss">The mean log loss of the rows that it was fitted to, with the priors' penalties.</param>
internal sealed record VoteScaling(double Scale, double[] Intercepts, double Loss)
{
    /// <summary>A fold has less evidence than the whole table, so a scale that made up for its weak votes would overshoot.</summary>
    public const double LargestScale = 1.5;

    // The precisions of the normal priors on the logit of the scale's share of the largest, and on each intercept's distance from the class's share.
    private const double ScalePrecision = 0.1;
    private const double InterceptPrecision = 4;

    /// <summary>The votes as they are, after a uniform prior on the classes' shares.</summary>
    public static VoteScaling None(ClassLabels labels) => new(1, [.. labels.Totals.Select(total => Math.Log((1 + total) / (labels.ClassCount + labels.Totals.Sum())))], 0);

    /// <summary>
    /// Minimises the log loss of held-out rows. Each class is taken to hold about half a row of the others, so that a few
    /// rows which are all classified rightly do not lead to certainty.
    /// </summary>
    public static VoteScaling Fit(double[] votes, ClassLabels labels, double[] logShares)
    {
        int classes = labels.ClassCount;
        double total = labels.Totals.Sum();
        double Loss(double[] point, double[] gradient)
        {
            Span<double> logs = stackalloc double[classes], probabilities = stackalloc double[classes];
            double scale = LargestScale * Logistic.Probability(point[classes]), slope = scale * (1 - (scale / LargestScale)), loss = 0;
            for (int at = 0; at <= classes; at++)
            {
                gradient[at] = (at == classes ? ScalePrecision : InterceptPrecision) * point[at];
                loss += gradient[at] * point[at] / 2;
            }

            for (int row = 0; row < labels.Classes.Length; row++)
            {
                ReadOnlySpan<double> own = votes.AsSpan(row * classes, classes);
                for (int group = 0; group < classes; group++)
                    probabilities[group] = logs[group] = logShares[group] + point[group] + (scale * own[group]);
                double logSum = Softmax.Normalize(probabilities), weight = labels.Weights?[row] ?? 1, doubt = 0.5 / (labels.Totals[labels.Classes[row]] + 1);
                for (int group = 0; group < classes; group++)
                {
                    double target = group == labels.Classes[row] ? 1 - doubt : doubt / (classes - 1), error = weight * (probabilities[group] - target);
                    loss -= weight * target * (logs[group] - logSum);
                    gradient[group] += error;
                    gradient[classes] += error * slope * own[group];
                }
            }

            TensorPrimitives.Divide(gradient, total, gradient);
            return loss / total;
        }

        var point = new double[classes + 1];
        point[classes] = -Math.Log(Math.Max(1, TensorPrimitives.Norm(votes) / Math.Sqrt(votes.Length)));
        QuasiNewton.Minimize(Loss, point, mostSteps: 60, tolerance: 1e-7);
        return new(LargestScale * Logistic.Probability(point[classes]), [.. logShares.Zip(point, (log, offset) => log + offset)], Loss(point, new double[point.Length]));
    }
}
