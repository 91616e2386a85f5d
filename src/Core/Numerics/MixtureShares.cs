using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>The shares of a mixture's parts, which sum to 1.</summary>
internal static class MixtureShares
{
    /// <summary>Far more than the rounding of any sum of shares, so only a damaged file is refused.</summary>
    private const double Tolerance = 1e-6;

    public static bool IsOne(double total) => Math.Abs(total - 1) < Tolerance;

    /// <summary>The expectation step: shares each row's weight out over the parts by its posterior, and returns what each part gets.</summary>
    /// <param name="rows">Each row's likelihood in every part, up to a factor, and its weight.</param>
    /// <param name="shares">The parts' present shares.</param>
    public static double[] ExpectedCounts((double[] Likelihoods, double Weight)[] rows, double[] shares)
    {
        var counts = new double[shares.Length];
        foreach (var (likelihoods, weight) in rows)
            TensorPrimitives.MultiplyAdd(likelihoods, weight / TensorPrimitives.Dot(likelihoods, shares), counts, counts);
        TensorPrimitives.Multiply(counts, shares, counts);
        return counts;
    }
}
