using System.Numerics;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// Packs a row's gradient and curvature into the two halves of one whole number. A histogram then needs one addition for
/// each cell, and its sums are exact, so they are the same in any order and on any number of threads.
/// </summary>
/// <param name="Gradient">The gradient that one unit of the upper half stands for.</param>
/// <param name="Curvature">The curvature that one unit of the lower half stands for.</param>
internal readonly record struct GradientScale(float Gradient, float Curvature)
{
    /// <summary>All rows together get at most 2 to this power of units, which leaves room for rounding each of them up.</summary>
    private const int Bits = 29;

    public static GradientScale Of(double absoluteGradients, double curvatures) => new(Unit(absoluteGradients), Unit(curvatures));

    public float GradientOf(long packed) => (int)(packed >> 32) * Gradient;

    public float CurvatureOf(long packed) => (int)packed * Curvature;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pack(ReadOnlySpan<float> gradients, ReadOnlySpan<float> curvatures, Span<long> packed)
    {
        float perGradient = 1 / Gradient;
        float perCurvature = 1 / Curvature;
        int i = 0;
        for (; i + Vector<float>.Count <= packed.Length; i += Vector<float>.Count)
        {
            Vector<int> upper = Vector.ConvertToInt32Native(Vector.Round(new Vector<float>(gradients[i..]) * perGradient));
            Vector<int> lower = Vector.ConvertToInt32Native(Vector.Round(new Vector<float>(curvatures[i..]) * perCurvature));
            ((Vector.WidenLower(upper) << 32) + Vector.WidenLower(lower)).CopyTo(packed[i..]);
            ((Vector.WidenUpper(upper) << 32) + Vector.WidenUpper(lower)).CopyTo(packed[(i + Vector<long>.Count)..]);
        }
        for (; i < packed.Length; i++)
            packed[i] = ((long)MathF.Round(gradients[i] * perGradient) << 32) + (long)MathF.Round(curvatures[i] * perCurvature);
    }

    /// <summary>A power of two, so that the last bits of a sum do not change it.</summary>
    private static float Unit(double total) => MathF.ScaleB(1, Math.ILogB(Math.Clamp(total, 1e-20, 1e30)) + 1 - Bits);
}
