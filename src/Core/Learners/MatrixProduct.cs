using System.Numerics;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>The product of small matrices. Each entry is summed in the same order at any vector width.</summary>
internal static unsafe class MatrixProduct
{
    /// <summary>
    /// Sets result[i, j] to the sum over k of left[i·rowStep + k·innerStep] · right[k, j]. The right matrix and the result are held
    /// row by row, and the result must be an array of its own.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(float[] left, int rowStep, int innerStep, float[] right, int rows, int inner, int columns, float[] result)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(left.Length, ((rows - 1) * rowStep) + ((inner - 1) * innerStep));
        ArgumentOutOfRangeException.ThrowIfLessThan(right.Length, inner * columns);
        ArgumentOutOfRangeException.ThrowIfLessThan(result.Length, rows * columns);
        int lanes = Vector<float>.Count;
        int blocked = columns - (columns % (2 * lanes));
        fixed (float* a = left, b = right, c = result)
        {
            // A last block of fewer than four rows repeats its last row.
            for (int i = 0; i < rows; i += 4)
            {
                int i1 = Math.Min(i + 1, rows - 1);
                int i2 = Math.Min(i + 2, rows - 1);
                int i3 = Math.Min(i + 3, rows - 1);
                float* a0 = a + (i * rowStep);
                float* a1 = a + (i1 * rowStep);
                float* a2 = a + (i2 * rowStep);
                float* a3 = a + (i3 * rowStep);
                for (int j = 0; j < blocked; j += 2 * lanes)
                {
                    Vector<float> p0 = default;
                    Vector<float> p1 = default;
                    Vector<float> p2 = default;
                    Vector<float> p3 = default;
                    Vector<float> q0 = default;
                    Vector<float> q1 = default;
                    Vector<float> q2 = default;
                    Vector<float> q3 = default;
                    nint at = 0;
                    for (float* from = b + j, end = from + (inner * columns); from < end; from += columns, at += innerStep)
                    {
                        Vector<float> p = Vector.Load(from);
                        Vector<float> q = Vector.Load(from + Vector<float>.Count);
                        Vector<float> factor = new(a0[at]);
                        p0 = Vector.FusedMultiplyAdd(factor, p, p0);
                        q0 = Vector.FusedMultiplyAdd(factor, q, q0);
                        factor = new(a1[at]);
                        p1 = Vector.FusedMultiplyAdd(factor, p, p1);
                        q1 = Vector.FusedMultiplyAdd(factor, q, q1);
                        factor = new(a2[at]);
                        p2 = Vector.FusedMultiplyAdd(factor, p, p2);
                        q2 = Vector.FusedMultiplyAdd(factor, q, q2);
                        factor = new(a3[at]);
                        p3 = Vector.FusedMultiplyAdd(factor, p, p3);
                        q3 = Vector.FusedMultiplyAdd(factor, q, q3);
                    }

                    Store(p0, q0, c + (i * columns) + j);
                    Store(p1, q1, c + (i1 * columns) + j);
                    Store(p2, q2, c + (i2 * columns) + j);
                    Store(p3, q3, c + (i3 * columns) + j);
                }
            }

            for (int j = blocked; j < columns; j++)
            {
                for (int i = 0; i < rows; i++)
                {
                    float sum = 0;
                    for (int k = 0; k < inner; k++)
                        sum = MathF.FusedMultiplyAdd(a[(i * rowStep) + (k * innerStep)], b[(k * columns) + j], sum);
                    c[(i * columns) + j] = sum;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<float> first, Vector<float> second, float* destination)
    {
        first.Store(destination);
        second.Store(destination + Vector<float>.Count);
    }
}
