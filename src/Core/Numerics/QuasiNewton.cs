using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// Limited-memory BFGS on a budget. MathNet's minimisers throw when they run out of steps; here that is the usual
/// way to end, since every caller wants a good point soon and not the exact minimum.
/// </summary>
internal static class QuasiNewton
{
    /// <summary>The past steps that shape the next. More follow the curvature better, and cost time at each step.</summary>
    private const int Memory = 12;
    private const int MostHalvings = 20;
    private const int MostIdleSteps = 3;

    /// <summary>Armijo's rule: a step must gain this share of what the slope promises.</summary>
    private const double SufficientShare = 1e-4;

    /// <summary>A step with less curvature along it is forgotten, since the next direction would divide by that.</summary>
    private const double LeastCurvature = 1e-18;

    /// <summary>Returns the value at a point, and writes the gradient there.</summary>
    public delegate double Objective(double[] point, double[] gradient);

    /// <summary>Moves a point downhill until three steps in a row gain less than the tolerance.</summary>
    public static void Minimize(Objective objective, double[] point, int mostSteps, double tolerance)
    {
        int size = point.Length;
        double[] gradient = new double[size];
        double[] trial = new double[size];
        double[] trialGradient = new double[size];
        var history = new List<(double[] Step, double[] Change)>();
        double value = objective(point, gradient);
        for (int steps = 0, idle = 0; steps < mostSteps && idle < MostIdleSteps; steps++)
        {
            double[] step = Direction(gradient, history);
            double trialValue;
            for (int halvings = 0; ; halvings++)
            {
                TensorPrimitives.Add(point, step, trial);
                trialValue = objective(trial, trialGradient);
                if (trialValue < value + (SufficientShare * TensorPrimitives.Dot(step, gradient)))
                    break;
                if (halvings == MostHalvings)
                    return;
                TensorPrimitives.Multiply(step, 0.5, step);
            }

            var change = new double[size];
            TensorPrimitives.Subtract(trialGradient, gradient, change);
            if (TensorPrimitives.Dot(step, change) > LeastCurvature)
                history.Add((step, change));
            if (history.Count > Memory)
                history.RemoveAt(0);
            idle = value - trialValue < tolerance ? idle + 1 : 0;
            value = trialValue;
            trial.CopyTo(point, 0);
            trialGradient.CopyTo(gradient, 0);
        }
    }

    private static double[] Direction(double[] gradient, List<(double[] Step, double[] Change)> history)
    {
        double[] direction = [.. gradient.Select(g => -g)];
        double[] shares = new double[history.Count];
        for (int k = history.Count - 1; k >= 0; k--)
        {
            var (step, change) = history[k];
            shares[k] = TensorPrimitives.Dot(step, direction) / TensorPrimitives.Dot(step, change);
            TensorPrimitives.MultiplyAdd(change, -shares[k], direction, direction);
        }

        double length = history is [.., var last]
            ? TensorPrimitives.Dot(last.Step, last.Change) / TensorPrimitives.SumOfSquares(last.Change)
            : 1 / Math.Max(1, TensorPrimitives.Norm(gradient));
        TensorPrimitives.Multiply(direction, length, direction);
        foreach (var (k, (step, change)) in history.Index())
        {
            double excess = TensorPrimitives.Dot(change, direction) / TensorPrimitives.Dot(step, change);
            TensorPrimitives.MultiplyAdd(step, shares[k] - excess, direction, direction);
        }

        return direction;
    }
}
