namespace MLNet.TreeFlow;

/// <summary>The distribution of the label for one row of features. It is immutable and safe to share between threads.</summary>
public sealed class PredictiveDistribution
{
    private readonly ScalarModel _model;
    private readonly double[] _state;

    internal PredictiveDistribution(ScalarModel model, double[] state)
    {
        (_model, _state) = (model, state);
        (Mean, StdDev) = View.Moments();
    }

    /// <summary>
    /// The mean, which is the <c>Score</c> column, computed to within 0.5% of the mean absolute deviation. The farthest 0.06% of
    /// each tail, repeated values apart, counts as if it lay where it begins, so the mean is always finite.
    /// </summary>
    public double Mean { get; }

    /// <summary>The standard deviation, computed to within 1%, with the farthest tails drawn in as for <see cref="Mean"/>.</summary>
    public double StdDev { get; }

    /// <summary>The value that the label is as likely to fall below as above.</summary>
    public double Median => View.Quantile(0.5);

    private ScalarDistribution View => new(_model, _state);

    /// <summary>The density of a label, or its probability if it is a whole number or a repeated value.</summary>
    /// <param name="value">The label.</param>
    public double Density(double value) => Math.Exp(DensityLn(value));

    /// <summary>The natural log of <see cref="Density"/>. It is finite unless the label is NaN.</summary>
    /// <param name="value">The label.</param>
    public double DensityLn(double value) => View.DensityLn(value);

    /// <summary>The probability that the label is at most a value.</summary>
    /// <param name="value">The value.</param>
    public double CumulativeDistribution(double value) => View.CumulativeDistribution(value);

    /// <summary>The quantile: the least value that the label stays at or below with a given probability.</summary>
    /// <param name="probability">A probability above 0 and below 1.</param>
    public double InverseCumulativeDistribution(double probability)
    {
        Check.Fraction(probability, nameof(probability));
        return View.Quantile(probability);
    }

    /// <summary>Draws a label.</summary>
    /// <param name="random">The source of randomness.</param>
    public double Sample(Random random)
    {
        ArgumentNullException.ThrowIfNull(random);
        return View.Draw(Math.Max(random.NextDouble(), 1e-17));
    }
}
