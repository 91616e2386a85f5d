using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// The factor L of a positive definite matrix L Lᵀ. MathNet's own starts threads for a large matrix, whatever the options allow.
/// </summary>
internal sealed class CholeskyFactor
{
    /// <summary>Rounding can leave a pivot of a nearly singular matrix at or below 0.</summary>
    private const double SmallestPivot = 1e-12;

    private readonly int _size;
    private readonly double[] _lower;

    /// <param name="size">The number of rows.</param>
    /// <param name="entryAt">The entry in a row and a column that is not beyond it.</param>
    public CholeskyFactor(int size, Func<int, int, double> entryAt)
    {
        _size = size;
        _lower = new double[size * size];
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double rest = entryAt(row, column) - TensorPrimitives.Dot(Start(row, column), Start(column, column));
                _lower[(row * size) + column] = column < row ? rest / Pivot(column) : Math.Sqrt(Math.Max(rest, SmallestPivot));
            }
        }
    }

    public double LogRootOfDeterminant => Enumerable.Range(0, _size).Sum(row => Math.Log(Pivot(row)));

    /// <summary>Replaces b by the x for which L Lᵀ x = b.</summary>
    public void Solve(Span<double> values)
    {
        SolveLower(values);
        SolveTransposed(values);
    }

    /// <summary>Replaces b by the x for which L x = b.</summary>
    public void SolveLower(Span<double> values)
    {
        for (int row = 0; row < _size; row++)
            values[row] = (values[row] - TensorPrimitives.Dot(Start(row, row), values[..row])) / Pivot(row);
    }

    /// <summary>Replaces b by the x for which Lᵀ x = b. That turns independent normals into ones whose precision is L Lᵀ.</summary>
    public void SolveTransposed(Span<double> values)
    {
        for (int row = _size - 1; row >= 0; row--)
        {
            values[row] /= Pivot(row);
            TensorPrimitives.MultiplyAdd(Start(row, row), -values[row], values[..row], values[..row]);
        }
    }

    private double Pivot(int row) => _lower[(row * _size) + row];

    private ReadOnlySpan<double> Start(int row, int count) => _lower.AsSpan(row * _size, count);
}
