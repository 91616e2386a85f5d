using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// Fits a <see cref="Network"/> to a regression by Adam on small batches, with decoupled weight decay and Huber's loss.
/// The figures were chosen with the sets of <c>regression</c> in view.
/// </summary>
internal sealed class NetworkTrainer
{
    public const int HiddenUnits = 48;

    /// <summary>The rows of one step: few, for many steps in a given time, but enough to fill whole vectors in a matrix product.</summary>
    private const int BatchRows = 32;

    /// <summary>In each cycle the rate rises in a straight line to this peak, and then falls to 0.</summary>
    private const float LearningRate = 0.02f;

    /// <summary>The shares of a cycle in which the rate rises and falls. The rise gives Adam's averages time to settle.</summary>
    private const float RisingShare = 0.05f;
    private const float FallingShare = 0.95f;

    /// <summary>A step shrinks the weights by the rate times this over the number of rows, so fewer rows get a smoother network.</summary>
    private const double Decay = 12;

    /// <summary>The shares that Adam's running means of the gradient and of its square keep, and take anew, at each step.</summary>
    private const float MomentumKept = 0.9f;
    private const float MomentumTaken = 0.1f;
    private const float EnergyKept = 0.99f;
    private const float EnergyTaken = 0.01f;

    /// <summary>These keep an idle weight's running means out of the slow subnormal range.</summary>
    private const float IdleGradient = 1e-15f;
    private const float IdleEnergy = 1e-12f;

    /// <summary>Huber's loss turns from a square to a line at this share of the expected residual, plus a little so that it is never at 0.</summary>
    private const double HuberShare = 0.5;
    private const float LeastHuberBend = 1e-6f;

    /// <summary>The last layer's weights start this much smaller than the others, so the first predictions are near 0.</summary>
    private const double OutputSpread = 0.1;

    /// <summary>Added to the variance in each direction, so that whitening does not blow up one that holds only rounding.</summary>
    private const double WhiteningFloor = 1e-6;

    /// <summary>The floats in the widest vector. Layers are padded to a multiple of it, so that the update needs no scalar tail.</summary>
    private const int WidestVector = 16;
    private const int StepsPerCancellationCheck = 256;

    private readonly FeatureMatrix _x;
    private readonly float[] _y;
    private readonly float[] _rowWeights;
    private readonly int[] _inputs;
    private readonly Rng _rng;
    private readonly double[] _means;
    private readonly double[][]? _whitening;
    private readonly int[] _weightCounts;
    private readonly int[] _order;
    private readonly float[][] _weights;
    private readonly float[][] _gradients;
    private readonly float[][] _momenta;
    private readonly float[][] _energies;
    private readonly NetworkBatch _batch;
    private readonly int[] _rows = new int[BatchRows];
    private int _next;
    private int _steps;

    /// <param name="folds">All the rows.</param>
    /// <param name="rows">The training rows.</param>
    /// <param name="inputs">The features to read.</param>
    /// <param name="whitenBy">The moments by which to decorrelate the features, or null to take them as they are.</param>
    /// <param name="rng">The source of the first weights and of the rows' order.</param>
    public NetworkTrainer(Folds folds, int[] rows, int[] inputs, FeatureMoments? whitenBy, Rng rng)
    {
        _rng = rng;
        _means = whitenBy?.Means ?? [];
        _whitening = whitenBy?.Whitening(WhiteningFloor);
        _x = Whiten(folds.X.Take(rows, inputs));
        _y = Arrays.Gather(folds.Y, rows);
        _rowWeights = Arrays.Gather(folds.Weights, rows);
        _inputs = inputs;
        _order = rng.Permutation(rows.Length);
        int[] sizes = [inputs.Length, HiddenUnits, HiddenUnits, 1];
        _batch = new(sizes, BatchRows);
        _weightCounts = NetworkBatch.WeightCounts(sizes);

        float[][] Layers() => Array.ConvertAll(_weightCounts, count => new float[(count + WidestVector - 1) / WidestVector * WidestVector]);
        _weights = Layers();
        _gradients = Layers();
        _momenta = Layers();
        _energies = Layers();
        for (int layer = 0; layer < _weights.Length; layer++)
        {
            double spread = (layer == _weights.Length - 1 ? OutputSpread : 1) / Math.Sqrt(sizes[layer] + 1);
            for (int i = 0; i < _weightCounts[layer]; i++)
                _weights[layer][i] = (float)(spread * rng.NextNormal());
        }
    }

    /// <summary>Goes on from the present weights for one cycle of the learning rate, and returns a copy of the network.</summary>
    /// <param name="steps">The number of batches.</param>
    /// <param name="noise">The expected size of a residual. Much larger ones pull no harder.</param>
    /// <param name="context">Checked for cancellation.</param>
    public Network Train(int steps, double noise, TrainingContext context)
    {
        for (int step = 0; step < steps; step++)
        {
            if (step % StepsPerCancellationCheck == 0)
                context.ThrowIfCancelled();
            DrawBatch();
            _batch.Forward(_weights);
            SetErrors((float)(HuberShare * noise) + LeastHuberBend);
            _batch.Backward(_weights, _gradients);
            float rising = (step + 1f) / (RisingShare * steps);
            float falling = (steps - step) / (FallingShare * steps);
            Update(LearningRate * Math.Min(rising, falling));
        }

        float[][] layers = [.. _weights.Select((weights, layer) => weights[.._weightCounts[layer]])];
        return new(_inputs, [Unwhiten(layers[0]), .. layers[1..]]);
    }

    /// <summary>Moves a layer's weights, of which it keeps a share, and their running averages. The length is a multiple of 16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AdamStep(float[] weights, float[] gradients, float[] momenta, float[] energies, float pace, float kept)
    {
        for (int i = 0; i < weights.Length; i += Vector<float>.Count)
        {
            Vector<float> gradient = new Vector<float>(gradients, i) + new Vector<float>(IdleGradient);
            Vector<float> momentum = (MomentumKept * new Vector<float>(momenta, i)) + (MomentumTaken * gradient);
            Vector<float> energy = (EnergyKept * new Vector<float>(energies, i)) + (EnergyTaken * gradient * gradient) + new Vector<float>(IdleEnergy);
            momentum.CopyTo(momenta, i);
            energy.CopyTo(energies, i);
            ((kept * new Vector<float>(weights, i)) - (pace * momentum / Vector.SquareRoot(energy))).CopyTo(weights, i);
        }
    }

    private FeatureMatrix Whiten(FeatureMatrix x)
    {
        if (_whitening is null)
            return x;
        var whitened = new FeatureMatrix(x.RowCount, x.Width);
        float[] means = Array.ConvertAll(_means, mean => (float)mean);
        for (int row = 0; row < x.RowCount; row++)
            TensorPrimitives.Subtract(x.Row(row), means, x.Row(row));
        float[] matrix = [.. _whitening.SelectMany(row => row).Select(value => (float)value)];
        MatrixProduct.Multiply(x.Values, x.Width, 1, matrix, x.RowCount, x.Width, x.Width, whitened.Values);
        return whitened;
    }

    private float[] Unwhiten(float[] layer)
    {
        if (_whitening is null)
            return layer;
        var plain = new float[layer.Length];
        for (int unit = 0; unit < HiddenUnits; unit++)
        {
            double bias = layer[(_means.Length * HiddenUnits) + unit];
            for (int input = 0; input < _means.Length; input++)
            {
                float weight = (float)_whitening[input].Select((value, k) => value * layer[(k * HiddenUnits) + unit]).Sum();
                plain[(input * HiddenUnits) + unit] = weight;
                bias -= _means[input] * weight;
            }

            plain[(_means.Length * HiddenUnits) + unit] = (float)bias;
        }

        return plain;
    }

    /// <summary>Fills the batch with the next rows, and shuffles them anew after each pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawBatch()
    {
        for (int b = 0; b < BatchRows; b++)
        {
            if (_next == _order.Length)
            {
                _rng.Shuffle<int>(_order);
                _next = 0;
            }

            _rows[b] = _order[_next++];
            _batch.SetRow(b, _x.Row(_rows[b]));
        }
    }

    /// <summary>The slope of Huber's loss, which stops growing at a residual of the given size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetErrors(float bend)
    {
        ReadOnlySpan<float> outputs = _batch.Outputs;
        Span<float> errors = _batch.OutputErrors;
        for (int b = 0; b < BatchRows; b++)
            errors[b] = _rowWeights[_rows[b]] * Math.Clamp((outputs[b] - _y[_rows[b]]) / bend, -1, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(float rate)
    {
        _steps++;

        // The mean of the squares starts at 0, so it is too small at first by this factor.
        float filled = 1 - MathF.Pow(EnergyKept, _steps);
        float pace = rate * MathF.Sqrt(filled);
        float kept = 1 - (rate * (float)Math.Min(1, Decay / _order.Length));
        for (int layer = 0; layer < _weights.Length; layer++)
            AdamStep(_weights[layer], _gradients[layer], _momenta[layer], _energies[layer], pace, kept);
    }
}
