using System.Numerics;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>The logistic function, and its loss on many rows at once.</summary>
internal static class Logistic
{
    /// <summary>Beyond this a probability is 0 or 1 to a float's precision, and the exponential would only risk overflow.</summary>
    public const float LargestLogOdds = 30;

    public static double Probability(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

    public static double LogOdds(double probability) => Math.Log(probability / (1 - probability));

    /// <summary>Like <see cref="Errors"/>, without the cross-entropy, whose logarithm costs as much as all the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Slopes(ReadOnlySpan<float> logOdds, ReadOnlySpan<float> targets, ReadOnlySpan<float> weights, Span<float> errors, Span<float> curvature)
    {
        Vector<float> one = Vector<float>.One;
        var farthest = new Vector<float>(LargestLogOdds);
        int i = 0;
        for (; i + Vector<float>.Count <= logOdds.Length; i += Vector<float>.Count)
        {
            var weight = new Vector<float>(weights[i..]);
            Vector<float> probability = one / (one + Vector.Exp(-Vector.ClampNative(new(logOdds[i..]), -farthest, farthest)));
            (weight * (probability - new Vector<float>(targets[i..]))).CopyTo(errors[i..]);
            (weight * probability * (one - probability)).CopyTo(curvature[i..]);
        }
        Errors(logOdds[i..], targets[i..], weights[i..], errors[i..], curvature[i..]);
    }

    /// <summary>Writes each row's first and second derivative of the weighted cross-entropy by its log-odds, and returns the cross-entropy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Errors(
        ReadOnlySpan<float> logOdds, ReadOnlySpan<float> targets, ReadOnlySpan<float> weights, Span<float> errors, Span<float> curvature)
    {
        Vector<float> losses = Vector<float>.Zero;
        Vector<float> one = Vector<float>.One;
        Vector<float> farthest = new(LargestLogOdds);
        int i = 0;
        for (; i + Vector<float>.Count <= logOdds.Length; i += Vector<float>.Count)
        {
            Vector<float> score = Vector.Clamp(new(logOdds[i..]), -farthest, farthest);
            Vector<float> target = new(targets[i..]);
            Vector<float> weight = new(weights[i..]);
            Vector<float> inverse = one + Vector.Exp(-score);
            Vector<float> probability = one / inverse;
            (weight * (probability - target)).CopyTo(errors[i..]);
            (weight * probability * (one - probability)).CopyTo(curvature[i..]);
            losses += weight * (Vector.Log(inverse) + ((one - target) * score));
        }

        double loss = Vector.Sum(losses);
        for (; i < logOdds.Length; i++)
        {
            float score = Math.Clamp(logOdds[i], -LargestLogOdds, LargestLogOdds);
            float inverse = 1 + MathF.Exp(-score);
            float probability = 1 / inverse;
            errors[i] = weights[i] * (probability - targets[i]);
            curvature[i] = weights[i] * probability * (1 - probability);
            loss += weights[i] * (MathF.Log(inverse) + ((1 - targets[i]) * score));
        }

        return loss;
    }
}
