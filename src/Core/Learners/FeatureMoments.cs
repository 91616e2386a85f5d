using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>The weighted sums of products of some features and a label, and the linear fits that follow from them.</summary>
internal sealed class FeatureMoments
{
    private readonly int[] _inputs;

    // The lower triangle for a row that holds 1, the inputs and the label.
    private readonly double[] _sums;

    private FeatureMoments(int[] inputs)
    {
        _inputs = inputs;
        _sums = new double[Size * Size];
    }

    public double[] Means => [.. Enumerable.Range(0, _inputs.Length).Select(Mean)];

    private int Size => _inputs.Length + 2;

    /// <summary>The total weight of the rows.</summary>
    public double Weight => _sums[0];

    public static FeatureMoments Of(Folds folds, int[] rows, int[] inputs) =>
        Of(folds.X, rows, inputs, Arrays.Gather(folds.Y, rows), Arrays.Gather(folds.Weights, rows));

    /// <summary>The moments of some rows, whose labels and weights are given in the same order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static FeatureMoments Of(FeatureMatrix x, ReadOnlySpan<int> rows, int[] inputs, float[] labels, float[] weights)
    {
        var moments = new FeatureMoments(inputs);
        var values = new double[moments.Size];
        values[0] = 1;
        for (int i = 0; i < rows.Length; i++)
        {
            Span<float> features = x.Row(rows[i]);
            for (int j = 0; j < inputs.Length; j++)
                values[j + 1] = features[inputs[j]];
            values[^1] = labels[i];
            for (int j = 0; j < values.Length; j++)
            {
                Span<double> sums = moments._sums.AsSpan(j * values.Length, j + 1);
                if (values[j] != 0)
                    TensorPrimitives.MultiplyAdd(values.AsSpan(0, j + 1), weights[i] * values[j], sums, sums);
            }
        }

        return moments;
    }

    /// <summary>The moments of several sets of rows together.</summary>
    public static FeatureMoments Sum(FeatureMoments[] parts)
    {
        var total = new FeatureMoments(parts[0]._inputs);
        foreach (FeatureMoments part in parts)
            TensorPrimitives.Add(total._sums, part._sums, total._sums);
        return total;
    }

    /// <summary>The least-squares fit, with a penalty added to each feature's variance.</summary>
    public LinearPredictor Regress(double penalty)
    {
        int label = _inputs.Length;
        double[] slopes = [.. Enumerable.Range(0, label).Select(j => Covariance(label, j))];
        Ridge.Factor(label, Covariance, variance => variance + penalty).Solve(slopes);
        return new(_inputs, Array.ConvertAll(slopes, slope => (float)slope), (float)(Mean(label) - TensorPrimitives.Dot<double>(slopes, Means)));
    }

    /// <summary>The symmetric matrix that makes centred features uncorrelated, in all directions with more variance than the floor.</summary>
    public double[][] Whitening(double floor) => SymmetricWhitening.Of(_inputs.Length, (a, b) => Covariance(Math.Max(a, b), Math.Min(a, b)), floor);

    private double Mean(int j) => _sums[(j + 1) * Size] / _sums[0];

    private double Covariance(int later, int earlier) => (_sums[((later + 1) * Size) + earlier + 1] / _sums[0]) - (Mean(later) * Mean(earlier));
}
