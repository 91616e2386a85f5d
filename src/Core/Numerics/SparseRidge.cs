using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>A column that is 0 outside some rows.</summary>
/// <param name="Rows">Those rows, or null for all.</param>
/// <param name="Values">Their values.</param>
internal sealed record RidgeColumn(int[]? Rows, float[] Values)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Dot(float[] vector)
    {
        if (Rows is null)
            return TensorPrimitives.Dot<float>(Values, vector);
        float sum = 0;
        for (int i = 0; i < Rows.Length; i++)
            sum += Values[i] * vector[Rows[i]];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(float[] vector, float factor)
    {
        if (Rows is null)
            TensorPrimitives.MultiplyAdd(Values, factor, vector, vector);
        for (int i = 0; i < Rows?.Length; i++)
            vector[Rows[i]] += factor * Values[i];
    }
}

/// <summary>Ridge regression with a free intercept, by conjugate gradients, in time that follows the columns' non-zeros.</summary>
internal sealed class SparseRidge
{
    private const int MostSteps = 50;

    /// <summary>The search ends when the gradient has fallen to this share of its first length.</summary>
    private const double Tolerance = 2e-3;

    private readonly RidgeColumn[] _columns;
    private readonly float[] _weights;
    private readonly float _totalWeight;

    public SparseRidge(RidgeColumn[] columns, float[] weights)
    {
        _columns = columns;
        _weights = weights;
        _totalWeight = TensorPrimitives.Sum<float>(weights);
        Means = Array.ConvertAll(columns, column => column.Dot(weights) / _totalWeight);
        double MeanSquare(RidgeColumn column) => (column with { Values = Array.ConvertAll(column.Values, value => value * value) }).Dot(weights) / _totalWeight;
        TotalVariance = columns.Zip(Means, (column, mean) => Math.Max(0, MeanSquare(column) - (mean * mean))).Sum();
    }

    public float[] Means { get; }

    /// <summary>The sum of the columns' variances, which is the natural unit of a penalty.</summary>
    public double TotalVariance { get; }

    /// <summary>The coefficients that minimise the weighted squared error plus the penalty times their squares, searched for from a start.</summary>
    public float[] Solve(float[] target, float penalty, float[]? start, TrainingContext context)
    {
        float[] pull = Correlate([.. target]);
        double enough = Tolerance * Tolerance * TensorPrimitives.SumOfSquares<float>(pull);
        float[] coefficients = start is null ? new float[_columns.Length] : [.. start];
        if (start is not null)
            TensorPrimitives.Subtract(pull, Curvature(start, penalty), pull);
        float[] direction = [.. pull];
        float size = TensorPrimitives.SumOfSquares<float>(pull);
        for (int step = 0; step < MostSteps && size > enough; step++)
        {
            context.ThrowIfCancelled();
            float[] bent = Curvature(direction, penalty);
            float length = size / TensorPrimitives.Dot<float>(direction, bent);
            if (!float.IsFinite(length) || length <= 0)
                break;
            TensorPrimitives.MultiplyAdd(direction, length, coefficients, coefficients);
            TensorPrimitives.MultiplyAdd(bent, -length, pull, pull);
            float nextSize = TensorPrimitives.SumOfSquares<float>(pull);
            TensorPrimitives.MultiplyAdd(direction, nextSize / size, pull, direction);
            size = nextSize;
        }

        return coefficients;
    }

    /// <summary>Each column's weighted product with some values once those are centred, which they are in place.</summary>
    private float[] Correlate(float[] values)
    {
        TensorPrimitives.Subtract(values, TensorPrimitives.Dot<float>(values, _weights) / _totalWeight, values);
        TensorPrimitives.Multiply(values, _weights, values);
        return Array.ConvertAll(_columns, column => column.Dot(values));
    }

    private float[] Curvature(float[] direction, float penalty)
    {
        var moved = new float[_weights.Length];
        for (int j = 0; j < _columns.Length; j++)
            _columns[j].AddTo(moved, direction[j]);
        float[] product = Correlate(moved);
        TensorPrimitives.MultiplyAdd(direction, penalty, product, product);
        return product;
    }
}
