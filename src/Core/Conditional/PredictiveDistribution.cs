namespace MLNet.TreeFlow;

/// <summary>The distribution of the label for one row of features. It is immutable and safe to share between threads.</summary>
public sealed class PredictiveDistribution
{
    private readonly IRowDistributions _model;
    private readonly double[] _state;
    private readonly Lazy<(double Mean, double StdDev)> _moments;

    internal PredictiveDistribution(IRowDistributions model, ReadOnlySpan<double> features)
    {
        _model = model;
        _state = new double[model.StateWidth];
        model.Prepare(features, _state);
        _moments = new(() => model.MomentsOf(_state));
    }

    /// <summary>
    /// The mean, which is a tree flow's <c>Score</c> column, computed to within 0.5% of the mean absolute deviation. The farthest 0.06% of
    /// each tail, repeated values apart, counts as if it lay where it begins, so the mean is always finite.
    /// </summary>
    public double Mean => _moments.Value.Mean;

    /// <summary>The standard deviation, computed to within 1%, with the farthest tails drawn in as for <see cref="Mean"/>.</summary>
    public double StdDev => _moments.Value.StdDev;

    /// <summary>The value that the label is as likely to fall below as above.</summary>
    public double Median => InverseCumulativeDistribution(0.5);

    /// <summary>The density of a label, or its probability if it is a whole number or a repeated value.</summary>
    /// <param name="value">The label.</param>
    public double Density(double value) => Math.Exp(DensityLn(value));

    /// <summary>The natural log of <see cref="Density"/>. It is finite unless the label is NaN.</summary>
    /// <param name="value">The label.</param>
    public double DensityLn(double value) => _model.LogDensityOf(_state, value);

    /// <summary>The probability that the label is at most a value.</summary>
    /// <param name="value">The value.</param>
    public double CumulativeDistribution(double value) => _model.CdfOf(_state, value);

    /// <summary>The quantile: the least value that the label stays at or below with a given probability.</summary>
    /// <param name="probability">A probability above 0 and below 1.</param>
    public double InverseCumulativeDistribution(double probability)
    {
        Check.Fraction(probability, nameof(probability));
        double quantile = 0;
        _model.QuantilesOf(_state, [probability], new(ref quantile));
        return quantile;
    }

    /// <summary>Draws a label.</summary>
    /// <param name="random">The source of randomness.</param>
    public double Sample(Random random)
    {
        ArgumentNullException.ThrowIfNull(random);
        return _model.DrawOf(_state, Math.Max(random.NextDouble(), 1e-17));
    }
}
