using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>A small perceptron on a node's whitened features, fitted to all its rows at once by L-BFGS.</summary>
internal sealed class NetworkSplitClassifier : SplitClassifier
{
    /// <summary>The precision of each weight's normal prior. Biases have none.</summary>
    private const double Penalty = 0.5;

    /// <summary>A fit ends after so many steps, or when they gain less than this for each row. Later trees learn what it leaves.</summary>
    private const int MostSteps = 40;
    private const double Tolerance = 1e-4;

    private readonly int _hiddenUnits;

    public NetworkSplitClassifier(int hiddenUnits, int maximumDepth)
        : base(maximumDepth)
    {
        Check.Between(hiddenUnits, 1, 64, nameof(hiddenUnits));
        _hiddenUnits = hiddenUnits;
    }

    internal override Predictor Fit(NodeSample node, float[] goesLeft, Rng rng)
    {
        var objective = new Objective(node, goesLeft, [node.Whitened.Count, _hiddenUnits, _hiddenUnits, 1]);
        double[] point = objective.Start(rng);
        QuasiNewton.Minimize(objective.Loss, point, MostSteps, Tolerance);

        float[][] layers = objective.Layers(point);
        var first = new float[(node.Inputs.Length + 1) * _hiddenUnits];
        for (int unit = 0; unit < _hiddenUnits; unit++)
        {
            float[] whitened = [.. layers[0].Where((_, at) => at % _hiddenUnits == unit)];
            foreach (var (input, weight) in node.Unwhiten(whitened.AsSpan(..^1), whitened[^1]).Index())
                first[(input * _hiddenUnits) + unit] = weight;
        }

        return new Network(node.Inputs, [first, .. layers[1..]]);
    }

    /// <summary>The penalised cross-entropy for each unit of the rows' weight, as a function of all the layers' weights laid end to end.</summary>
    internal sealed class Objective
    {
        private readonly NodeSample _node;
        private readonly float[] _targets;
        private readonly int[] _sizes;
        private readonly NetworkBatch _batch;
        private readonly float[][] _weights;
        private readonly float[][] _gradients;
        private readonly float[] _unusedCurvatures;

        public Objective(NodeSample node, float[] targets, int[] sizes)
        {
            _node = node;
            _targets = targets;
            _sizes = sizes;
            _weights = Array.ConvertAll(NetworkBatch.WeightCounts(sizes), count => new float[count]);
            _gradients = Array.ConvertAll(_weights, layer => new float[layer.Length]);
            _unusedCurvatures = new float[targets.Length];
            _batch = new(sizes, targets.Length);
            foreach (var (input, column) in node.Whitened.Index())
                _batch.SetInput(input, column);
        }

        /// <summary>Random weights that give each unit's sum a variance of about 1.</summary>
        public double[] Start(Rng rng) => [.. _weights.SelectMany((weights, layer) => weights.Select(_ => rng.NextNormal() / Math.Sqrt(_sizes[layer] + 1)))];

        /// <summary>A point as the layers of a <see cref="Network"/>. The next call writes over them.</summary>
        public float[][] Layers(double[] point)
        {
            int first = 0;
            foreach (float[] layer in _weights)
            {
                TensorPrimitives.ConvertTruncating<double, float>(point.AsSpan(first, layer.Length), layer);
                first += layer.Length;
            }

            return _weights;
        }

        public double Loss(double[] point, double[] gradient)
        {
            float[][] weights = Layers(point);
            _batch.Forward(weights);
            double loss = Logistic.Errors(_batch.Outputs, _targets, _node.Weights, _batch.OutputErrors, _unusedCurvatures);
            _batch.Backward(weights, _gradients);

            int at = 0;
            for (int layer = 0; layer < _gradients.Length; layer++)
            {
                int firstBias = _sizes[layer] * _sizes[layer + 1];
                for (int i = 0; i < _gradients[layer].Length; i++, at++)
                {
                    double pull = i < firstBias ? Penalty * point[at] : 0;
                    loss += 0.5 * pull * point[at];
                    gradient[at] = (_gradients[layer][i] + pull) / _node.TotalWeight;
                }
            }

            return loss / _node.TotalWeight;
        }
    }
}
