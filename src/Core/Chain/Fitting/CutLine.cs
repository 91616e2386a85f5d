using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>The straight part of a cut's classifier: log-odds that are a line in the column's index.</summary>
/// <param name="Intercept">The log-odds at an index of 0.</param>
/// <param name="Slope">Their slope.</param>
/// <param name="Gain">The log-likelihood that the line gained.</param>
internal readonly record struct CutLine(float Intercept, float Slope, double Gain)
{
    /// <summary>Every cut fits a line, so each gets only this many of Newton's steps, those that are halved included.</summary>
    private const int MostSteps = 8;

    /// <summary>Newton's steps end when one would gain less than this.</summary>
    private const double Tolerance = 0.05;

    /// <summary>The intercept is held only lightly, with a standard deviation of about 3.</summary>
    private const double InterceptPrecision = 0.1;

    /// <summary>The slope is expected within this share of the one that normal errors would give.</summary>
    private const double SlopeDoubt = 0.4;

    /// <summary>Keeps the precision finite where the expected slope is 0, and so holds the slope there.</summary>
    private const double LeastSlopeDoubt = 1e-6;

    /// <summary>Fits the line, and adds it to the rows' scores.</summary>
    /// <param name="rows">The rows. Their indices are overwritten.</param>
    /// <param name="expectedSlope">The slope to start from, and to shrink to; 0 for no slope at all.</param>
    public static CutLine Fit(CutRows rows, double expectedSlope)
    {
        Span<float> indices = rows.Indices;
        int count = rows.Count;
        using var memory = new Scratch<float>(4 * count);
        Span<float> scores = memory.Span[..count];
        Span<float> errors = memory.Span.Slice(count, count);
        Span<float> curvatures = memory.Span.Slice(2 * count, count);
        Span<float> products = memory.Span[(3 * count)..];
        float center = TensorPrimitives.Average<float>(indices);
        TensorPrimitives.Subtract(indices, center, indices);

        double slopePrecision = 1 / Math.Pow((SlopeDoubt * expectedSlope) + LeastSlopeDoubt, 2);
        double start = Logistic.Errors(rows.Scores, rows.Targets, rows.Weights, errors, curvatures);
        (double Intercept, double Slope) best = (0, 0);
        (double Intercept, double Slope) next = (0, expectedSlope);
        double bestLoss = start;
        double bestMerit = double.PositiveInfinity;
        for (int step = 0; step < MostSteps; step++)
        {
            Apply(rows.Scores, indices, next, scores);
            double loss = Logistic.Errors(scores, rows.Targets, rows.Weights, errors, curvatures);
            double merit = loss + (((InterceptPrecision * next.Intercept * next.Intercept) + (slopePrecision * Math.Pow(next.Slope - expectedSlope, 2))) / 2);
            if (!(merit < bestMerit))
            {
                next = ((next.Intercept + best.Intercept) / 2, (next.Slope + best.Slope) / 2);
                continue;
            }

            best = next;
            bestLoss = loss;
            bestMerit = merit;
            TensorPrimitives.Multiply(curvatures, indices, products);
            double byIntercept = TensorPrimitives.Sum<float>(errors) + (InterceptPrecision * best.Intercept);
            double bySlope = TensorPrimitives.Dot<float>(errors, indices) + (slopePrecision * (best.Slope - expectedSlope));
            double interceptCurvature = TensorPrimitives.Sum<float>(curvatures) + InterceptPrecision;
            double crossCurvature = TensorPrimitives.Sum<float>(products);
            double slopeCurvature = TensorPrimitives.Dot<float>(products, indices) + slopePrecision;
            double determinant = (interceptCurvature * slopeCurvature) - (crossCurvature * crossCurvature);
            double interceptStep = ((slopeCurvature * byIntercept) - (crossCurvature * bySlope)) / determinant;
            double slopeStep = ((interceptCurvature * bySlope) - (crossCurvature * byIntercept)) / determinant;
            if (!((interceptStep * byIntercept) + (slopeStep * bySlope) > 2 * Tolerance))
                break;

            next = (best.Intercept - interceptStep, best.Slope - slopeStep);
        }

        // Without a slope, the histogram has already smoothed what a small shift would only copy.
        const double LeastGainOfShift = 2;
        double gain = start - bestLoss;
        if (!(gain > (expectedSlope == 0 ? LeastGainOfShift : -LeastGainOfShift)))
            return default;

        Apply(rows.Scores, indices, best, rows.Scores);
        return new((float)(best.Intercept - (best.Slope * center)), (float)best.Slope, Math.Max(gain, 0));
    }

    private static void Apply(ReadOnlySpan<float> offsets, ReadOnlySpan<float> indices, (double Intercept, double Slope) line, Span<float> scores)
    {
        TensorPrimitives.MultiplyAdd(indices, (float)line.Slope, offsets, scores);
        TensorPrimitives.Add(scores, (float)line.Intercept, scores);
    }
}
