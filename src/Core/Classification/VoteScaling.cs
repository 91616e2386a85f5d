using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// Turns summed votes into log probabilities: a class's is its intercept plus its votes and linear fits, each times a
/// scale, less a constant.
/// </summary>
/// <param name="Scales">That of the votes, which features that repeat each other bring below 1; and then each linear fit's.</param>
/// <param name="Intercepts">Each class's log probability before any vote.</param>
/// <param name="Loss">The log loss of all the rows that it was fitted to, with the priors' penalties.</param>
internal sealed record VoteScaling(double[] Scales, double[] Intercepts, double Loss)
{
    /// <summary>A fold has less evidence than the whole table, so a scale that made up for its weak votes would overshoot.</summary>
    public const double LargestScale = 1.5;

    /// <summary>A linear fit predicts an indicator, so at this scale it can already be all but certain.</summary>
    private const double LargestLinearScale = 10;

    // The precisions of the normal priors on the logit of a scale's share of the largest, and on each intercept's distance from the class's share.
    private const double ScalePrecision = 0.1;
    private const double InterceptPrecision = 4;

    /// <summary>The search has only a few unknowns, and ends after so many steps or at this tolerance.</summary>
    private const int MostSteps = 60;
    private const double Tolerance = 1e-7;

    /// <summary>The votes as they are, after a uniform prior on the classes' shares.</summary>
    public static VoteScaling None(ClassLabels labels)
    {
        double all = labels.ClassCount + labels.Totals.Sum();
        return new(Scales: [1], Intercepts: [.. labels.Totals.Select(total => Math.Log((1 + total) / all))], Loss: 0);
    }

    /// <summary>
    /// Minimises the log loss of held-out rows, given their votes and then any linear fits. Each class is taken to hold about half
    /// a row of the others, so that a few rows which are all classified rightly do not lead to certainty.
    /// </summary>
    public static VoteScaling Fit(double[][] parts, ClassLabels labels, double[] logShares)
    {
        int classes = labels.ClassCount;
        double total = labels.Totals.Sum();
        double Largest(int part) => part == 0 ? LargestScale : LargestLinearScale;
        double[] Scales(double[] point) => [.. parts.Select((_, part) => Largest(part) * Logistic.Probability(point[classes + part]))];
        double Loss(double[] point, double[] gradient)
        {
            Span<double> logs = stackalloc double[classes];
            Span<double> probabilities = stackalloc double[classes];
            double[] scales = Scales(point);
            double[] slopes = [.. scales.Select((scale, part) => scale * (1 - (scale / Largest(part))))];
            double loss = 0;
            for (int at = 0; at < point.Length; at++)
            {
                gradient[at] = (at < classes ? InterceptPrecision : ScalePrecision) * point[at];
                loss += gradient[at] * point[at] / 2;
            }

            for (int row = 0; row < labels.Classes.Length; row++)
            {
                TensorPrimitives.Add(logShares, point.AsSpan(0, classes), logs);
                for (int part = 0; part < parts.Length; part++)
                    TensorPrimitives.MultiplyAdd(parts[part].AsSpan(row * classes, classes), scales[part], logs, logs);
                logs.CopyTo(probabilities);
                double logSum = Softmax.Normalize(probabilities);
                double weight = labels.Weights?[row] ?? 1;
                double doubt = 0.5 / (labels.Totals[labels.Classes[row]] + 1);
                for (int group = 0; group < classes; group++)
                {
                    double target = group == labels.Classes[row] ? 1 - doubt : doubt / (classes - 1);
                    double error = weight * (probabilities[group] - target);
                    loss -= weight * target * (logs[group] - logSum);
                    gradient[group] += error;
                    for (int part = 0; part < parts.Length; part++)
                        gradient[classes + part] += error * slopes[part] * parts[part][(row * classes) + group];
                }
            }

            TensorPrimitives.Divide(gradient, total, gradient);
            return loss / total;
        }

        var point = new double[classes + parts.Length];
        point[classes] = -Math.Log(Math.Max(1, TensorPrimitives.Norm(parts[0]) / Math.Sqrt(parts[0].Length)));
        QuasiNewton.Minimize(Loss, point, MostSteps, Tolerance);
        return new(Scales(point), [.. logShares.Zip(point, (log, offset) => log + offset)], total * Loss(point, new double[point.Length]));
    }
}
