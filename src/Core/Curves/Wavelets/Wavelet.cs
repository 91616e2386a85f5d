using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// The orthonormal wavelet transform of a periodic curve whose length is a power of two. Coefficient 0 is the level; the others form a heap,
/// in which 1 is the coarsest and n has the children 2n and 2n + 1.
/// </summary>
internal static class Wavelet
{
    /// <summary>The filter is centred here, so that a coefficient lies over the points that it sums up.</summary>
    private const int Middle = 9;

    /// <summary>Daubechies' least asymmetric filter with 10 vanishing moments, which Soriano (2015) uses.</summary>
    private static readonly double[] Smooth =
    [
        0.0007701598091144901, 9.563267072289475e-05, -0.008641299277022422, -0.0014653825813050513, 0.0459272392310922,
        0.011609893903711381, -0.15949427888491757, -0.07088053578324385, 0.47169066693843925, 0.7695100370211071,
        0.38382676106708546, -0.03553674047381755, -0.0319900568824278, 0.04999497207737669, 0.005764912033581909,
        -0.02035493981231129, -0.0008043589320165449, 0.004593173585311828, 5.7036083618494284e-05, -0.0004593294210046588,
    ];

    private static readonly double[] Rough = [.. Smooth.Select((_, tap) => (tap % 2 == 0 ? 1 : -1) * Smooth[^(tap + 1)])];

    public static void Forward(Span<double> values)
    {
        using var scratch = new Scratch<double>(values.Length + Smooth.Length);
        for (int length = values.Length; length > 1; length /= 2)
        {
            Span<double> wrapped = scratch.Span[..(length + Smooth.Length)];
            for (int i = 0; i < wrapped.Length; i++)
                wrapped[i] = values[(i - Middle) & (length - 1)];
            for (int k = 0; k < length / 2; k++)
            {
                values[k] = TensorPrimitives.Dot(Smooth, wrapped.Slice(2 * k, Smooth.Length));
                values[(length / 2) + k] = TensorPrimitives.Dot(Rough, wrapped.Slice(2 * k, Smooth.Length));
            }
        }
    }

    public static void Inverse(Span<double> values)
    {
        using var scratch = new Scratch<double>(values.Length + Smooth.Length);
        for (int length = 2; length <= values.Length; length *= 2)
        {
            Span<double> wrapped = scratch.Span[..(length + Smooth.Length)];
            wrapped.Clear();
            for (int k = 0; k < length / 2; k++)
            {
                double smooth = values[k];
                double rough = values[(length / 2) + k];
                for (int tap = 0; tap < Smooth.Length; tap++)
                    wrapped[(2 * k) + tap] += (smooth * Smooth[tap]) + (rough * Rough[tap]);
            }

            values[..length].Clear();
            for (int i = 0; i < wrapped.Length; i++)
                values[(i - Middle) & (length - 1)] += wrapped[i];
        }
    }
}
