using System.Numerics;

namespace MLNet.TreeFlow;

/// <summary>Lays a curve of any length in the middle of a power of two. Each end is mirrored, so that the seam between them lies away from the curve.</summary>
internal static class PaddedCurve
{
    /// <summary>Each end gets at least so many mirrored points, or an eighth of the curve if that is more.</summary>
    private const int LeastMargin = 8;
    private const int MarginsInCurve = 8;

    public static int LengthFor(int points) => (int)BitOperations.RoundUpToPowerOf2((uint)(points + (2 * Math.Max(LeastMargin, points / MarginsInCurve))));

    /// <summary>Where the curve's first point lies.</summary>
    public static int StartFor(int points) => (LengthFor(points) - points) / 2;

    /// <summary>Writes the padded curve, with straight lines across its gaps. False if it has no finite point.</summary>
    public static bool Fill(ReadOnlySpan<double> curve, Span<double> padded, int start)
    {
        Span<double> own = padded.Slice(start, curve.Length);
        int last = -1;
        for (int j = 0; j < curve.Length; j++)
        {
            if (!double.IsFinite(curve[j]))
                continue;
            for (int gap = last + 1; gap <= j; gap++)
                own[gap] = last < 0 ? curve[j] : double.Lerp(curve[last], curve[j], (double)(gap - last) / (j - last));
            last = j;
        }

        if (last < 0)
            return false;
        own[last..].Fill(curve[last]);
        int period = 2 * curve.Length;
        for (int i = 0; i < padded.Length; i++)
        {
            int phase = (((i - start) % period) + period) % period;
            padded[i] = own[Math.Min(phase, period - 1 - phase)];
        }

        return true;
    }
}
