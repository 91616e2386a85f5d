namespace MLNet.TreeFlow;

/// <summary>The blend of several learners, with no negative weight, that best predicts held-out rows.</summary>
internal sealed class HeldOutBlend
{
    // A part must earn its scoring time, and beat what chance alone would give it.
    private const double LeastGain = 0.002;
    private const double ChanceGain = 2;

    private readonly Folds.Part[] _parts;
    private readonly double[] _coefficients;
    private readonly double _cost;

    private HeldOutBlend(Folds folds, Folds.Part[] parts, double[] y, double[] weights)
    {
        double[][] columns = [.. parts.Select(part => Array.ConvertAll(part.Predictions, value => (double)value)), [.. y.Select(_ => 1.0)]];
        var fitted = new double[y.Length];
        (_parts, _coefficients) = (parts, new Ridge(columns, weights, 1e-9).Solve(y, fitted));
        Predictions = Array.ConvertAll(fitted, value => (float)value);
        Error = folds.Error(Predictions);
        _cost = Error * Math.Pow(1 + LeastGain + (ChanceGain / y.Length), parts.Length);
    }

    public float[] Predictions { get; }

    public double Error { get; }

    /// <summary>Tries every subset of the parts, of which there are only a few.</summary>
    public static HeldOutBlend Fit(Folds folds, IReadOnlyList<Folds.Part> parts)
    {
        double[] y = Array.ConvertAll(folds.Y, value => (double)value), weights = Array.ConvertAll(folds.Weights, value => (double)value);
        return folds.Context.Map(1 << parts.Count, subset => new HeldOutBlend(folds, [.. parts.Where((_, i) => ((subset >> i) & 1) == 1)], y, weights))
            .Where(blend => blend._coefficients[..^1].All(weight => weight is > 0 and < 2))
            .MinBy(blend => blend._cost)!;
    }

    public Blend ModelOf(int fold) => new([.. _parts.Select(part => part.Models[fold])], _coefficients[..^1], _coefficients[^1]);

    public double LogDisagreement(int row)
    {
        var sums = default(Blend.Sums);
        for (int i = 0; i < _parts.Length; i++)
            sums.Add(_coefficients[i], _parts[i].Predictions[row]);
        return sums.LogDisagreement;
    }
}
