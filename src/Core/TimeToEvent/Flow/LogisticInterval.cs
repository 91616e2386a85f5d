namespace MLNet.TreeFlow;

/// <summary>An interval of a standard logistic law, whose tails let no far time decide a location or a scale.</summary>
internal readonly struct LogisticInterval(double lower, double upper)
{
    /// <summary>The information that an exact value has on the log of the scale: (3 + π²) / 9.</summary>
    private const double ScaleInformation = 1.43;

    private readonly Tails _low = Tails.OfLogOdds(lower);
    private readonly Tails _high = Tails.OfLogOdds(upper);

    /// <summary>F(b) − F(a) = F(b) S(a) (1 − exp(a − b)), which subtracts no two near numbers.</summary>
    public double LogProbability => Math.Log(Math.Max(_high.Below * _low.Above * Tails.OfHazard(upper - lower).Below, Tails.Least));

    public (double Slope, double Curvature) ByLocation => (_low.Below - _high.Above, (_low.Below * _low.Above) + (_high.Below * _high.Above));

    public (double Slope, double Curvature) ByLogScale
    {
        get
        {
            double ofLower = double.IsFinite(lower) ? lower * _low.Below : 0;
            double ofUpper = double.IsFinite(upper) ? -upper * _high.Above : 0;
            double width = upper - lower;
            if (double.IsFinite(width))
                return (ofLower + ofUpper - HazardCenter.Pull(width), ScaleInformation);

            double bend = double.IsFinite(lower) ? ofLower * lower * _low.Above : double.IsFinite(upper) ? -ofUpper * upper * _high.Below : 0;
            return (ofLower + ofUpper, bend + Math.Max(ofLower + ofUpper, 0));
        }
    }
}
