namespace MLNet.TreeFlow;

/// <summary>The blend of several learners, with no negative weight, that best predicts held-out rows.</summary>
internal sealed class HeldOutBlend
{
    // A part must earn its scoring time, and beat what chance alone would give it.
    private const double LeastGain = 0.002;
    private const double ChanceGain = 2;

    private const double LargestWeight = 2;

    /// <summary>The share by which each part's variance is raised, so that two equal parts can be told apart.</summary>
    private const double Jitter = 1e-9;

    private readonly Folds _folds;
    private readonly Folds.Part[] _parts;
    private readonly double[] _weights;
    private readonly double _bias;

    private HeldOutBlend(Folds folds, IReadOnlyList<Folds.Part> parts, int[] chosen, Moments moments)
    {
        int label = parts.Count;
        _folds = folds;
        _parts = [.. chosen.Select(part => parts[part])];
        _weights = [.. chosen.Select(part => moments.Covariance(part, label))];
        Ridge.Factor(chosen.Length, (a, b) => moments.Covariance(chosen[a], chosen[b]), variance => variance * (1 + Jitter)).Solve(_weights);
        _bias = moments.Mean(label) - chosen.Zip(_weights, (part, weight) => weight * moments.Mean(part)).Sum();
        double explained = chosen.Zip(_weights, (part, weight) => weight * moments.Covariance(part, label)).Sum();
        Error = moments.MeanWeight * Math.Max(0, moments.Covariance(label, label) - explained);
    }

    public float[] Predictions => field ??= Predict();

    public double Error { get; }

    /// <summary>Tries every subset of the parts, of which there are only a few.</summary>
    public static HeldOutBlend Fit(Folds folds, IReadOnlyList<Folds.Part> parts)
    {
        var moments = new Moments([.. parts.Select(part => part.Predictions), folds.Y], folds.Weights);
        double chargePerPart = 1 + LeastGain + (ChanceGain / folds.Y.Length);
        return Enumerable.Range(0, 1 << parts.Count)
            .Select(subset => new HeldOutBlend(folds, parts, [.. Enumerable.Range(0, parts.Count).Where(part => ((subset >> part) & 1) == 1)], moments))
            .Where(blend => blend._weights.All(weight => weight is > 0 and < LargestWeight))
            .MinBy(blend => blend.Error * Math.Pow(chargePerPart, blend._parts.Length))!;
    }

    public Blend ModelOf(int fold) => new([.. _parts.Select(part => part.Models[fold])], _weights, _bias);

    public double LogDisagreement(int row) => SumsAt(row).LogDisagreement;

    private Blend.Sums SumsAt(int row)
    {
        var sums = default(Blend.Sums);
        for (int i = 0; i < _parts.Length; i++)
            sums.Add(_weights[i], _parts[i].Predictions[row]);
        return sums;
    }

    private float[] Predict()
    {
        var predictions = new float[_folds.Y.Length];
        for (int row = 0; row < predictions.Length; row++)
            predictions[row] = (float)(_bias + SumsAt(row).Total);
        return predictions;
    }

    /// <summary>The weighted means and covariances of a few columns.</summary>
    private sealed class Moments
    {
        private readonly double[] _means;
        private readonly double[] _covariances;

        public Moments(float[][] columns, float[] weights)
        {
            double total = weights.Sum(weight => (double)weight);
            MeanWeight = total / weights.Length;
            _means = Array.ConvertAll(columns, column => column.Select((value, row) => (double)value * weights[row]).Sum() / total);
            _covariances = new double[columns.Length * columns.Length];
            for (int a = 0; a < columns.Length; a++)
            {
                for (int b = 0; b <= a; b++)
                    _covariances[(a * columns.Length) + b] = SumOfProducts(columns[a], _means[a], columns[b], _means[b], weights) / total;
            }
        }

        public double MeanWeight { get; }

        public double Mean(int column) => _means[column];

        public double Covariance(int a, int b) => _covariances[(Math.Max(a, b) * _means.Length) + Math.Min(a, b)];

        private static double SumOfProducts(float[] first, double firstMean, float[] second, double secondMean, float[] weights)
        {
            double sum = 0;
            for (int row = 0; row < weights.Length; row++)
                sum += weights[row] * (first[row] - firstMean) * (second[row] - secondMean);
            return sum;
        }
    }
}
