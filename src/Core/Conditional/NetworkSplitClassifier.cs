using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>A small perceptron on a node's whitened features, fitted to all its rows at once by L-BFGS.</summary>
internal sealed class NetworkSplitClassifier : SplitClassifier
{
    private const double Penalty = 0.5;
    private const int MostSteps = 40;

    private readonly int _hiddenUnits;

    public NetworkSplitClassifier(int hiddenUnits, int maximumDepth)
        : base(maximumDepth)
    {
        Check.Between(hiddenUnits, 1, 64, nameof(hiddenUnits));
        _hiddenUnits = hiddenUnits;
    }

    internal override Predictor Fit(NodeSample node, float[] goesLeft, Rng rng)
    {
        var batch = new Batch(node, goesLeft, [node.Whitened.Count, _hiddenUnits, _hiddenUnits, 1]);
        double[] point = batch.Start(rng);
        QuasiNewton.Minimize(batch.Loss, point, MostSteps, tolerance: 1e-4);

        float[][] layers = batch.Layers(point);
        var first = new float[(node.Inputs.Length + 1) * _hiddenUnits];
        for (int unit = 0; unit < _hiddenUnits; unit++)
        {
            float[] whitened = [.. layers[0].Where((_, at) => at % _hiddenUnits == unit)];
            foreach (var (input, weight) in node.Unwhiten(whitened.AsSpan(..^1), whitened[^1]).Index())
                first[(input * _hiddenUnits) + unit] = weight;
        }

        return new Network(node.Inputs, [first, .. layers[1..]]);
    }

    /// <summary>The network's values on every row, one array for each unit. Parameters are laid out as <see cref="Network"/> has them.</summary>
    internal sealed class Batch
    {
        private readonly NodeSample _node;
        private readonly float[] _targets;
        private readonly int[] _sizes;
        private readonly int[] _offsets;
        private readonly float[][][] _values;
        private readonly float[][][] _slopes;
        private readonly float[][][] _errors;

        public Batch(NodeSample node, float[] targets, int[] sizes)
        {
            (_node, _targets, _sizes, _offsets) = (node, targets, sizes, new int[sizes.Length]);
            for (int layer = 1; layer < sizes.Length; layer++)
                _offsets[layer] = _offsets[layer - 1] + ((sizes[layer - 1] + 1) * sizes[layer]);
            float[][][] Units() => [[.. node.Whitened], .. sizes[1..].Select(size => Enumerable.Range(0, size).Select(_ => new float[targets.Length]).ToArray())];
            (_values, _slopes, _errors) = (Units(), Units(), Units());
        }

        public double[] Start(Rng rng) =>
            [.. _sizes.Zip(_sizes[1..]).SelectMany(layer => Enumerable.Range(0, (layer.First + 1) * layer.Second).Select(_ => rng.NextNormal() / Math.Sqrt(layer.First + 1)))];

        public float[][] Layers(double[] point) => [.. _offsets.Zip(_offsets[1..], (from, to) => point[from..to].Select(value => (float)value).ToArray())];

        public double Loss(double[] point, double[] gradient)
        {
            int last = _sizes.Length - 1;
            for (int layer = 1; layer <= last; layer++)
            {
                for (int unit = 0; unit < _sizes[layer]; unit++)
                {
                    float[] sums = _values[layer][unit];
                    Array.Fill(sums, (float)point[At(layer, _sizes[layer - 1], unit)]);
                    for (int input = 0; input < _sizes[layer - 1]; input++)
                        TensorPrimitives.MultiplyAdd(_values[layer - 1][input], (float)point[At(layer, input, unit)], sums, sums);
                    if (layer < last)
                        Network.Activate(sums, _slopes[layer][unit]);
                }
            }

            double loss = Logistic.Errors(_values[last][0], _targets, _node.Weights, _errors[last][0], _slopes[last][0]);
            for (int layer = last; layer > 0; layer--)
                loss += Backward(layer, point, gradient);
            TensorPrimitives.Divide(gradient, _node.TotalWeight, gradient);
            return loss / _node.TotalWeight;
        }

        private int At(int layer, int input, int unit) => _offsets[layer - 1] + (input * _sizes[layer]) + unit;

        /// <summary>Writes one layer's gradient, passes its errors down, and returns its penalty.</summary>
        private double Backward(int layer, double[] point, double[] gradient)
        {
            double penalty = 0;
            for (int unit = 0; unit < _sizes[layer]; unit++)
                gradient[At(layer, _sizes[layer - 1], unit)] = TensorPrimitives.Sum<float>(_errors[layer][unit]);
            for (int input = 0; input < _sizes[layer - 1]; input++)
            {
                float[]? below = layer > 1 ? _errors[layer - 1][input] : null;
                below.AsSpan().Clear();
                for (int unit = 0; unit < _sizes[layer]; unit++)
                {
                    double weight = point[At(layer, input, unit)];
                    gradient[At(layer, input, unit)] = TensorPrimitives.Dot<float>(_errors[layer][unit], _values[layer - 1][input]) + (Penalty * weight);
                    penalty += 0.5 * Penalty * weight * weight;
                    if (below is not null)
                        TensorPrimitives.MultiplyAdd(_errors[layer][unit], (float)weight, below, below);
                }

                if (below is not null)
                    TensorPrimitives.Multiply<float>(below, _slopes[layer - 1][input], below);
            }

            return penalty;
        }
    }
}
