namespace MLNet.TreeFlow;

/// <summary>
/// A normal belief about two things that add up to the gap between the classes' mean curves: the chain's part, which is
/// chance, and the true difference.
/// </summary>
internal readonly record struct GapBelief(double Chain, double Difference, double ChainVariance, double Covariance, double DifferenceVariance)
{
    /// <summary>The covariances of the two parts with their sum.</summary>
    public (double Chain, double Difference) WithSum => (ChainVariance + Covariance, DifferenceVariance + Covariance);

    /// <summary>The normal belief with the moments of a mixture of two.</summary>
    public static GapBelief Mix(GapBelief first, GapBelief second, double secondShare)
    {
        double spread = secondShare * (1 - secondShare);
        double chainGap = second.Chain - first.Chain;
        double differenceGap = second.Difference - first.Difference;
        return new(
            double.Lerp(first.Chain, second.Chain, secondShare),
            double.Lerp(first.Difference, second.Difference, secondShare),
            double.Lerp(first.ChainVariance, second.ChainVariance, secondShare) + (spread * chainGap * chainGap),
            double.Lerp(first.Covariance, second.Covariance, secondShare) + (spread * chainGap * differenceGap),
            double.Lerp(first.DifferenceVariance, second.DifferenceVariance, secondShare) + (spread * differenceGap * differenceGap));
    }

    /// <summary>The belief at the next point, to which each part carries a share of itself and adds a step.</summary>
    public GapBelief Next(double chainCarry, double chainStep, double carry, double step) => new(
        chainCarry * Chain,
        carry * Difference,
        (chainCarry * chainCarry * ChainVariance) + chainStep,
        chainCarry * carry * Covariance,
        (carry * carry * DifferenceVariance) + step);

    /// <summary>How far a gap is from the one expected, and that error's variance.</summary>
    public (double Error, double Variance) Surprise(double gap, double noise) => (gap - Chain - Difference, WithSum.Chain + WithSum.Difference + noise);

    public GapBelief Given(double error, double variance)
    {
        var (chain, difference) = WithSum;
        return new(
            Chain + (chain * error / variance),
            Difference + (difference * error / variance),
            Math.Max(ChainVariance - (chain * chain / variance), 0),
            Covariance - (chain * difference / variance),
            Math.Max(DifferenceVariance - (difference * difference / variance), 0));
    }
}
