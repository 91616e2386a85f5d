namespace MLNet.TreeFlow;

/// <summary>
/// What one unit's own numbers say of its true value, on the scale where that is about normal: an estimate as it is, and a rate as the
/// arcsine of its root, whose error depends only on the trials.
/// </summary>
/// <param name="Center">The most likely value.</param>
/// <param name="Spread">Its standard error.</param>
/// <param name="Successes">For a rate, its successes.</param>
/// <param name="Failures">For a rate, its failures.</param>
internal readonly record struct Reading(double Center, double Spread, double Successes = 0, double Failures = 0)
{
    /// <summary>The angle of a rate of 1.</summary>
    public const double Certain = Math.PI / 2;

    /// <summary>So many standard errors from its centre, a likelihood is negligible.</summary>
    public const double Reach = 9;

    public bool IsRate => Successes + Failures > 0;

    public static Reading OfRate(double successes, double trials) =>
        new(AngleOf(successes / trials), 0.5 / Math.Sqrt(trials), successes, Math.Max(trials - successes, 0));

    public static double AngleOf(double rate) => Math.Asin(Math.Sqrt(Math.Clamp(rate, 0, 1)));

    public static double RateAt(double angle) => Math.Pow(Math.Sin(Math.Clamp(angle, 0, Certain)), 2);

    public double LogLikelihood(double value) => IsRate
        ? 2 * ((Successes * Math.Log(Math.Max(Math.Sin(value), Tails.Least))) + (Failures * Math.Log(Math.Max(Math.Cos(value), Tails.Least))))
        : -Math.Pow((value - Center) / Spread, 2) / 2;
}
