using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace MLNet.TreeFlow;

/// <summary>
/// Fits the warps of several columns together, to make them as jointly normal as it can. Fitted together they find
/// the units in which the columns are linearly related, such as logarithms for a product or a ratio.
/// </summary>
internal sealed class PowerWarpFitter
{
    private const int MostRows = 1024;
    private const int MostColumnsTogether = 12;
    private const int FewestRows = 100;

    /// <summary>In standard units. A value farther out is an outlier, and must not decide the warp.</summary>
    private const double Reach = 200;

    private readonly double[][] _offsets;
    private readonly double[][] _warped;
    private readonly double[][] _byShift;
    private readonly double[][] _byPower;
    private readonly double[] _scratch;

    private PowerWarpFitter(double[][] offsets)
    {
        double[][] Like() => [.. offsets.Select(column => new double[column.Length])];
        (_offsets, _warped, _byShift, _byPower, _scratch) = (offsets, Like(), Like(), Like(), new double[offsets[0].Length]);
    }

    /// <summary>A warp for each column; null for categories. Columns that are mostly levels are only standardised.</summary>
    public static PowerWarp?[] Fit(EncodedTable table, (double Low, double High)[] ranges, bool bends)
    {
        int rows = Math.Min(table.TrainingRowCount, MostRows);
        double[] lows = [.. ranges.Select(range => Math.Clamp(range.Low, -Reach, 0))];
        double[] highs = [.. ranges.Select(range => Math.Clamp(range.High, 0, Reach))];
        double[][] offsets = [.. table.Columns.Select((column, j) => column.Values[..rows].Select(value => Math.Clamp(value, lows[j], highs[j]) - lows[j]).ToArray())];
        var shapes = Enumerable.Repeat((Shift: 1.0, Power: 1.0), offsets.Length).ToArray();
        IEnumerable<int> smooth = Enumerable.Range(0, bends && rows >= FewestRows ? offsets.Length : 0)
            .Where(j => table.Columns[j].Coder is { HasBody: true } coder && coder.Mass(coder.BodyCell) > 0.9);
        foreach (int[] chunk in smooth.Chunk(MostColumnsTogether))
        {
            var point = new double[2 * chunk.Length];
            QuasiNewton.Minimize(new PowerWarpFitter([.. chunk.Select(j => offsets[j])]).Loss, point, mostSteps: 25 * chunk.Length, tolerance: 1e-4);
            for (int k = 0; k < chunk.Length; k++)
                shapes[chunk[k]] = Shape(point, k);
        }

        return [.. table.Columns.Select((column, j) =>
        {
            var (shift, power) = shapes[j];
            double[] warped = [.. offsets[j].Select(offset => PowerWarp.BoxCox(Math.Log(1 + (offset / shift)), power))];
            double deviation = TensorPrimitives.StdDev<double>(warped);
            return column.Coder.IsOrdered ? new PowerWarp(lows[j], highs[j], shift, power, warped.Average(), deviation > 1e-12 ? deviation : 1) : null;
        })];
    }

    // Unbounded parameters map to a shift from e^−6 to e^6 and a power from −1.5 to 2.5. The likelihood has no maximum as the shift goes to 0.
    private static (double Shift, double Power) Shape(double[] point, int k) =>
        (Math.Exp(6 * Math.Tanh(point[2 * k] / 6)), PowerWarp.AwayFromZero(0.5 + (2 * Math.Tanh(point[(2 * k) + 1] / 2))));

    /// <summary>Minus the normal log-likelihood per row, with the mean and the covariance at their best.</summary>
    private double Loss(double[] point, double[] gradient)
    {
        int count = _offsets.Length;
        int rows = _scratch.Length;
        double loss = 0;
        for (int k = 0; k < count; k++)
            loss -= Warp(k, Shape(point, k), gradient.AsSpan(2 * k, 2));

        // The columns have variance 1, and the ridge keeps duplicates from making the matrix singular.
        Matrix<double> covariance = Matrix<double>.Build.Dense(count, count);
        for (int a = 0; a < count; a++)
        {
            for (int b = 0; b <= a; b++)
                covariance[a, b] = covariance[b, a] = (TensorPrimitives.Dot(_warped[a], _warped[b]) / rows) + (a == b ? 1e-9 : 0);
        }

        if (!double.IsFinite(loss))
            return double.PositiveInfinity;
        var factor = covariance.Cholesky();
        for (int k = 0; k < count; k++)
        {
            Vector<double> precision = factor.Solve(Vector<double>.Build.Dense(count, i => i == k ? 1 : 0));
            Array.Clear(_scratch);
            for (int other = 0; other < count; other++)
                TensorPrimitives.MultiplyAdd(_warped[other], precision[other] / rows, _scratch, _scratch);
            gradient[2 * k] = (TensorPrimitives.Dot(_scratch, _byShift[k]) - gradient[2 * k]) / Math.Pow(Math.Cosh(point[2 * k] / 6), 2);
            gradient[(2 * k) + 1] = (TensorPrimitives.Dot(_scratch, _byPower[k]) - gradient[(2 * k) + 1]) / Math.Pow(Math.Cosh(point[(2 * k) + 1] / 2), 2);
        }

        return loss + (0.5 * factor.DeterminantLn);
    }

    /// <summary>Warps a column, with derivatives by the log shift and the power. Returns the mean log slope, and writes its derivatives.</summary>
    private double Warp(int k, (double Shift, double Power) shape, Span<double> slopeGradient)
    {
        var (shift, power) = shape;
        double[] offsets = _offsets[k];
        double[] warped = _warped[k];
        double[] byShift = _byShift[k];
        double[] byPower = _byPower[k];
        double[] logs = _scratch;
        TensorPrimitives.Divide(offsets, shift, logs);
        TensorPrimitives.Add(logs, 1, logs);
        TensorPrimitives.Log(logs, logs);
        TensorPrimitives.Multiply(logs, power, warped);
        TensorPrimitives.Exp(warped, warped);
        double meanShare = 0;
        double meanLog = TensorPrimitives.Average<double>(logs);
        double overPower = 1 / power;
        for (int i = 0; i < offsets.Length; i++)
        {
            double raised = warped[i];
            double share = offsets[i] / (offsets[i] + shift);
            warped[i] = (raised - 1) * overPower;
            byShift[i] = -raised * share;
            byPower[i] = ((raised * logs[i]) - warped[i]) * overPower;
            meanShare += share;
        }

        TensorPrimitives.Subtract(warped, TensorPrimitives.Average<double>(warped), warped);
        double deviation = Math.Sqrt(TensorPrimitives.SumOfSquares<double>(warped) / offsets.Length);
        foreach (double[] series in (double[][])[warped, byShift, byPower])
            TensorPrimitives.Multiply(series, 1 / deviation, series);
        (slopeGradient[0], slopeGradient[1]) = (((1 - power) * meanShare / offsets.Length) - 1, meanLog);
        return ((power - 1) * meanLog) - Math.Log(shift * deviation);
    }
}
