using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Ridge logistic regression on a node's whitened features.</summary>
internal sealed class LogisticSplitClassifier(int maximumDepth) : SplitClassifier(maximumDepth)
{
    private const float Penalty = 1;
    private const int MostSteps = 6;

    /// <summary>A step that would gain about half of this in log-likelihood, or less, is not taken.</summary>
    private const float LeastGain = 0.01f;

    /// <summary>Newton's step overshoots where the classes nearly separate, so none moves the coefficients farther than this.</summary>
    private const float LongestStep = 2;

    internal override bool IsLinear => true;

    // On whitened columns the Hessian is close to a multiple of the identity, so conjugate gradients with a Newton step
    // along each direction converge in a few passes, and never form a matrix.
    internal override Predictor Fit(NodeSample node, float[] goesLeft, Rng rng)
    {
        List<float[]> columns = node.Whitened;
        int count = columns.Count;
        int rows = goesLeft.Length;
        float[] coefficients = new float[count + 1];
        float[] gradient = new float[count + 1];
        float[] previous = new float[count + 1];
        float[] direction = new float[count + 1];
        float[] logOdds = new float[rows];
        float[] errors = new float[rows];
        float[] curvature = new float[rows];
        float[] along = new float[rows];
        float left = TensorPrimitives.Dot<float>(goesLeft, node.Weights);
        coefficients[count] = MathF.Log((left + 0.5f) / (node.TotalWeight - left + 0.5f));
        Array.Fill(logOdds, coefficients[count]);
        for (int step = 0; step < MostSteps; step++)
        {
            Logistic.Errors(logOdds, goesLeft, node.Weights, errors, curvature);
            for (int k = 0; k < count; k++)
                gradient[k] = TensorPrimitives.Dot<float>(errors, columns[k]) + (Penalty * coefficients[k]);
            gradient[count] = TensorPrimitives.Sum<float>(errors);
            float memory = step == 0 ? 0 : PolakRibiere(gradient, previous);
            for (int k = 0; k <= count; k++)
                direction[k] = (memory * direction[k]) - gradient[k];
            gradient.CopyTo(previous, 0);

            Array.Fill(along, direction[count]);
            for (int k = 0; k < count; k++)
                TensorPrimitives.MultiplyAdd(columns[k], direction[k], along, along);
            TensorPrimitives.Multiply<float>(curvature, along, curvature);
            float slope = -TensorPrimitives.Dot<float>(gradient, direction);
            float size = TensorPrimitives.SumOfSquares<float>(direction);
            float length = slope / (TensorPrimitives.Dot<float>(curvature, along) + (Penalty * size));
            if (!(slope * length > LeastGain))
                break;

            float longest = LongestStep / MathF.Sqrt(size);
            length = Math.Clamp(length, -longest, longest);
            TensorPrimitives.MultiplyAdd(direction, length, coefficients, coefficients);
            TensorPrimitives.MultiplyAdd(along, length, logOdds, logOdds);
        }

        float[] weights = node.Unwhiten(coefficients.AsSpan(0, count), coefficients[count]);
        return new LinearPredictor(node.Inputs, weights[..^1], weights[^1]);
    }

    /// <summary>How much of the last direction the next one keeps, by the rule of Polak and Ribière.</summary>
    private static float PolakRibiere(float[] gradient, float[] previous)
    {
        float change = TensorPrimitives.SumOfSquares<float>(gradient) - TensorPrimitives.Dot<float>(gradient, previous);
        return Math.Max(0, change / TensorPrimitives.SumOfSquares<float>(previous));
    }
}
