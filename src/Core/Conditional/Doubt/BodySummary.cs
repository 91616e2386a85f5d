namespace MLNet.TreeFlow;

/// <summary>The centre and spread of a body, from its 90% interval and its median, so that a heavy tail does not decide them.</summary>
internal readonly record struct BodySummary(double Center, double Spread)
{
    /// <summary>Pearson and Tukey's weight of each end of the interval in the mean.</summary>
    private const double EndWeight = 0.185;

    /// <summary>The standard deviations that a normal law's 90% interval spans.</summary>
    private const double NormalWidth = 3.29;

    /// <summary>Keeps a body that is squeezed against a limit from having no spread at all.</summary>
    private const double LeastSpread = 1e-12;

    /// <summary>How far the centre moves for each unit by which a two-sided normal's upper half is wider than its lower.</summary>
    public const double CenterPerSkew = EndWeight * NormalWidth / 2;

    public static BodySummary Of(BodyDistribution body)
    {
        Span<double> points = [0.05, 0.5, 0.95];
        body.Quantiles(points);
        return new((EndWeight * (points[0] + points[2])) + ((1 - (2 * EndWeight)) * points[1]), Math.Max((points[2] - points[0]) / NormalWidth, LeastSpread));
    }
}
