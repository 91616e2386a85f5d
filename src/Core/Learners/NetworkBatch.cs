using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// A perceptron's forward and backward pass over a batch of rows, for any loss and any optimiser. Weights and their gradients
/// are laid out as <see cref="Network"/> has them.
/// </summary>
internal sealed class NetworkBatch
{
    /// <summary>A batch is padded to a multiple of this, for <see cref="MatrixProduct"/> to work in whole vectors. The padding has no error.</summary>
    private const int RowsPerBlock = 16;

    private readonly int[] _sizes;
    private readonly int _rowCount;
    private readonly int _stride;

    // For each layer, a run of the batch's rows for each unit. The values end with a run of ones for the biases.
    private readonly float[][] _values;
    private readonly float[][] _slopes;
    private readonly float[][] _errors;

    /// <summary>One layer's errors row by row; null if the batch is longer than any layer is wide.</summary>
    private readonly float[]? _errorsByRow;

    /// <param name="sizes">The number of inputs, and then of each layer's units. The last is 1.</param>
    /// <param name="rowCount">The rows in the batch.</param>
    public NetworkBatch(int[] sizes, int rowCount)
    {
        _sizes = sizes;
        _rowCount = rowCount;
        _stride = (rowCount + RowsPerBlock - 1) / RowsPerBlock * RowsPerBlock;
        _values = [.. sizes.Select(size => Enumerable.Repeat(1f, (size + 1) * _stride).ToArray())];
        _slopes = [[], .. sizes[1..].Select(size => new float[size * _stride])];
        _errors = [[], .. sizes[1..].Select(size => new float[size * _stride])];
        int widest = sizes[1..].Max();
        _errorsByRow = widest >= _stride ? new float[widest * _stride] : null;
    }

    /// <summary>Each row's prediction, after <see cref="Forward"/>.</summary>
    public ReadOnlySpan<float> Outputs => _values[^1].AsSpan(0, _rowCount);

    /// <summary>Where the loss's derivative by each row's prediction goes, before <see cref="Backward"/>.</summary>
    public Span<float> OutputErrors => _errors[^1].AsSpan(0, _rowCount);

    /// <summary>The number of weights in each layer, with its biases.</summary>
    public static int[] WeightCounts(int[] sizes) => [.. sizes.Zip(sizes[1..], (inputs, outputs) => (inputs + 1) * outputs)];

    /// <summary>Sets one input of every row.</summary>
    public void SetInput(int input, ReadOnlySpan<float> values) => values.CopyTo(_values[0].AsSpan(input * _stride, _rowCount));

    /// <summary>Sets every input of one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetRow(int row, ReadOnlySpan<float> values)
    {
        float[] inputs = _values[0];
        for (int input = 0; input < values.Length; input++)
            inputs[(input * _stride) + row] = values[input];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(float[][] weights)
    {
        for (int layer = 1; layer < _sizes.Length; layer++)
        {
            int units = _sizes[layer];
            MatrixProduct.Multiply(weights[layer - 1], 1, units, _values[layer - 1], units, _sizes[layer - 1] + 1, _stride, _values[layer]);
            if (layer < _sizes.Length - 1)
                Network.Activate(_values[layer].AsSpan(0, units * _stride), _slopes[layer]);
        }
    }

    /// <summary>Writes the loss's derivative by each weight, summed over the rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(float[][] weights, float[][] gradients)
    {
        for (int layer = _sizes.Length - 1; layer > 0; layer--)
        {
            // Vectors run along the rows or along the units, whichever there are more of.
            if (_errorsByRow is null)
                GradientsAlongRows(layer, gradients[layer - 1]);
            else
                GradientsAlongUnits(layer, _errorsByRow, gradients[layer - 1]);
            if (layer == 1)
                break;
            float[] below = _errors[layer - 1];
            MatrixProduct.Multiply(weights[layer - 1], _sizes[layer], 1, _errors[layer], _sizes[layer - 1], _sizes[layer], _stride, below);
            TensorPrimitives.Multiply<float>(below, _slopes[layer - 1], below);
        }
    }

    private void GradientsAlongRows(int layer, float[] gradients)
    {
        int units = _sizes[layer];
        for (int input = 0; input <= _sizes[layer - 1]; input++)
        {
            ReadOnlySpan<float> values = _values[layer - 1].AsSpan(input * _stride, _stride);
            for (int unit = 0; unit < units; unit++)
                gradients[(input * units) + unit] = TensorPrimitives.Dot<float>(_errors[layer].AsSpan(unit * _stride, _stride), values);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GradientsAlongUnits(int layer, float[] errorsByRow, float[] gradients)
    {
        int units = _sizes[layer];
        for (int unit = 0; unit < units; unit++)
        {
            ReadOnlySpan<float> errors = _errors[layer].AsSpan(unit * _stride, _stride);
            for (int row = 0; row < errors.Length; row++)
                errorsByRow[(row * units) + unit] = errors[row];
        }

        MatrixProduct.Multiply(_values[layer - 1], _stride, 1, errorsByRow, _sizes[layer - 1] + 1, _stride, units, gradients);
    }
}
