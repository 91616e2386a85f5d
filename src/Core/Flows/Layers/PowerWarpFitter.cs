using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace MLNet.TreeFlow;

/// <summary>
/// Fits the warps of several columns together, to make them as jointly normal as it can. Fitted together they find
/// the units in which the columns are linearly related, such as logarithms for a product or a ratio.
/// </summary>
internal sealed class PowerWarpFitter
{
    /// <summary>Each step of the search warps every row and inverts a matrix of the columns, so it takes a sample, and a few columns at a time.</summary>
    private const int MostRows = 1024;
    private const int MostColumnsTogether = 12;

    /// <summary>A column is bent only if there are this many rows, and more than this share of them are not levels.</summary>
    private const int FewestRows = 100;
    private const double LeastBodyShare = 0.9;

    /// <summary>The search stops after so many steps for each column, or at this tolerance.</summary>
    private const int StepsPerColumn = 25;
    private const double Tolerance = 1e-4;

    /// <summary>The log of the shift stays within this of 0, since the likelihood has no maximum as the shift goes to 0.</summary>
    private const double LogShiftReach = 6;

    /// <summary>The power stays from −1.5 to 2.5, which takes in the reciprocal, the logarithm and the square.</summary>
    private const double MiddlePower = 0.5;
    private const double PowerReach = 2;

    /// <summary>The warped columns have variance 1, and this much more keeps duplicates from making their covariance singular.</summary>
    private const double Jitter = 1e-9;

    /// <summary>A column that varies less than this is constant, and is not rescaled.</summary>
    private const double LeastDeviation = 1e-12;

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
        _offsets = offsets;
        _warped = Like();
        _byShift = Like();
        _byPower = Like();
        _scratch = new double[offsets[0].Length];
    }

    /// <summary>A warp for each column; null for categories. Columns that are mostly levels are only standardised.</summary>
    public static PowerWarp?[] Fit(EncodedTable table, (double Low, double High)[] ranges, bool bends)
    {
        int rows = Math.Min(table.TrainingRowCount, MostRows);
        double[] lows = [.. ranges.Select(range => Math.Clamp(range.Low, -Reach, 0))];
        double[] highs = [.. ranges.Select(range => Math.Clamp(range.High, 0, Reach))];
        double[] OffsetsOf(EncodedColumn column, int j) => [.. column.Values[..rows].Select(value => Math.Clamp(value, lows[j], highs[j]) - lows[j])];
        double[][] offsets = [.. table.Columns.Select(OffsetsOf)];
        var shapes = Enumerable.Repeat((Shift: 1.0, Power: 1.0), offsets.Length).ToArray();
        IEnumerable<int> smooth = Enumerable.Range(0, bends && rows >= FewestRows ? offsets.Length : 0)
            .Where(j => table.Columns[j].Coder is { HasBody: true } coder && coder.Mass(coder.BodyCell) > LeastBodyShare);
        foreach (int[] chunk in smooth.Chunk(MostColumnsTogether))
        {
            var point = new double[2 * chunk.Length];
            var fitter = new PowerWarpFitter([.. chunk.Select(j => offsets[j])]);
            QuasiNewton.Minimize(fitter.Loss, point, mostSteps: StepsPerColumn * chunk.Length, tolerance: Tolerance);
            for (int k = 0; k < chunk.Length; k++)
                shapes[chunk[k]] = Shape(point, k);
        }

        return [.. table.Columns.Select((column, j) =>
        {
            var (shift, power) = shapes[j];
            double[] warped = [.. offsets[j].Select(offset => PowerWarp.BoxCox(Math.Log(1 + (offset / shift)), power))];
            double deviation = TensorPrimitives.StdDev<double>(warped);
            return column.Coder.IsOrdered ? new PowerWarp(lows[j], highs[j], shift, power, warped.Average(), deviation > LeastDeviation ? deviation : 1) : null;
        })];
    }

    /// <summary>A column's shape, from its two unbounded parameters.</summary>
    private static (double Shift, double Power) Shape(double[] point, int k) =>
        (Math.Exp(Squash(point[2 * k], LogShiftReach)), PowerWarp.AwayFromZero(MiddlePower + Squash(point[(2 * k) + 1], PowerReach)));

    /// <summary>Brings a number smoothly within a distance of 0.</summary>
    private static double Squash(double value, double reach) => reach * Math.Tanh(value / reach);

    /// <summary>Turns a derivative by the result of <see cref="Squash"/> into one by its argument.</summary>
    private static double BeforeSquash(double derivative, double value, double reach) => derivative / Math.Pow(Math.Cosh(value / reach), 2);

    /// <summary>Minus the normal log-likelihood per row, with the mean and the covariance at their best.</summary>
    private double Loss(double[] point, double[] gradient)
    {
        int count = _offsets.Length;
        int rows = _scratch.Length;
        double loss = 0;
        for (int k = 0; k < count; k++)
            loss -= Warp(k, Shape(point, k), gradient.AsSpan(2 * k, 2));

        Matrix<double> covariance = Matrix<double>.Build.Dense(count, count);
        for (int a = 0; a < count; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                covariance[a, b] = (TensorPrimitives.Dot(_warped[a], _warped[b]) / rows) + (a == b ? Jitter : 0);
                covariance[b, a] = covariance[a, b];
            }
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
            double byLogShift = TensorPrimitives.Dot(_scratch, _byShift[k]) - gradient[2 * k];
            double byPower = TensorPrimitives.Dot(_scratch, _byPower[k]) - gradient[(2 * k) + 1];
            gradient[2 * k] = BeforeSquash(byLogShift, point[2 * k], LogShiftReach);
            gradient[(2 * k) + 1] = BeforeSquash(byPower, point[(2 * k) + 1], PowerReach);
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
        slopeGradient[0] = ((1 - power) * meanShare / offsets.Length) - 1;
        slopeGradient[1] = meanLog;
        return ((power - 1) * meanLog) - Math.Log(shift * deviation);
    }
}
