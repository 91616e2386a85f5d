using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>The posterior mean and variance of a row's effect: its slopes' sum, and its group's own if training had the group.</summary>
/// <param name="slopes">The mean of each coefficient, with 0 for the intercept, which the errors' law holds.</param>
/// <param name="covariances">Their covariances.</param>
/// <param name="codes">The known groups in increasing order.</param>
/// <param name="groups">Each one's effect.</param>
internal sealed class LinearEffects(double[] slopes, double[][] covariances, double[] codes, LinearEffects.Group[] groups)
{
    /// <summary>No saved number is larger, which keeps every prediction finite.</summary>
    public const double Largest = 1e40;

    public static LinearEffects Of(Posterior posterior, double[] codes)
    {
        int width = posterior.Coefficients[0].Length;
        double[] slopes = [0, .. Enumerable.Range(1, width - 1).Select(j => posterior.Coefficients.Average(draw => draw[j]))];

        // All spreads come from the same draws, so that no sum of them is negative.
        LinearDraw[] draws = posterior.Draws;
        double[][] columns = [.. Enumerable.Range(0, width).Select(j => Centered(draws.Select(draw => j == 0 ? 0 : draw.Coefficients[j])))];
        double[] CovariancesWith(double[] centered) => Array.ConvertAll(columns, column => TensorPrimitives.Dot(column, centered) / draws.Length);
        Group GroupAt(int group)
        {
            double[] centered = Centered(draws.Select(draw => draw.Effects[group]));
            return new(draws.Average(draw => draw.Effects[group]), TensorPrimitives.SumOfSquares(centered) / draws.Length, CovariancesWith(centered));
        }

        return new(slopes, Array.ConvertAll(columns, CovariancesWith), codes, [.. Enumerable.Range(0, codes.Length).Select(GroupAt)]);
    }

    public static LinearEffects Read(ModelReader reader, int width)
    {
        double[] slopes = ReadVector(reader, width);
        double[][] covariances = Array.ConvertAll(slopes, _ => ReadVector(reader, width));
        double[] codes = reader.ReadDoubles(double.NegativeInfinity, double.PositiveInfinity);
        Group ReadGroup() => new(reader.ReadDouble(-Largest, Largest), reader.ReadDouble(0, Largest), ReadVector(reader, width));
        return new(slopes, covariances, codes, Array.ConvertAll(codes, _ => ReadGroup()));
    }

    public static double[] ReadVector(ModelReader reader, int width)
    {
        double[] values = reader.ReadDoubles(-Largest, Largest);
        ModelReader.Require(values.Length == width, "a linear model's coefficients do not match its terms");
        return values;
    }

    /// <summary>The group that has a code, or null for a new or missing one.</summary>
    public Group? Find(double code) => Array.BinarySearch(codes, code) is >= 0 and var place ? groups[place] : null;

    public (double Mean, double Variance) Of(ReadOnlySpan<double> columns, Group? group)
    {
        double mean = TensorPrimitives.Dot(slopes, columns) + (group?.Mean ?? 0);
        double variance = group is null ? 0 : group.Variance + (2 * TensorPrimitives.Dot(group.Covariances, columns));
        for (int j = 1; j < columns.Length; j++)
            variance += columns[j] * TensorPrimitives.Dot(covariances[j], columns);
        return (mean, Math.Max(variance, 0));
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(slopes);
        Array.ForEach(covariances, writer.Write);
        writer.Write(codes);
        foreach (Group group in groups)
        {
            writer.Write(group.Mean);
            writer.Write(group.Variance);
            writer.Write(group.Covariances);
        }
    }

    private static double[] Centered(IEnumerable<double> draws)
    {
        double[] values = [.. draws];
        TensorPrimitives.Subtract(values, values.Average(), values);
        return values;
    }

    /// <summary>A group's effect: its mean, its variance, and its covariance with each coefficient.</summary>
    internal sealed record Group(double Mean, double Variance, double[] Covariances);
}
