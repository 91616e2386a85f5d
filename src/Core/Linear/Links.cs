namespace MLNet.TreeFlow;

/// <summary>The formulas of each <see cref="Link"/> (Müller and others 2015, section 6.2).</summary>
internal static class Links
{
    /// <summary>A ratio of hazards or odds is at most e to this power, which keeps products with it finite.</summary>
    private const double LargestLogRatio = 200;

    /// <summary>Where the tails without the effect are to be read.</summary>
    public static double Shift(this Link link, double value, double effect) => link == Link.Location ? value - effect : value;

    /// <summary>The tails with the effect, from those without it.</summary>
    public static Tails Apply(this Link link, Tails tails, double effect)
    {
        if (link == Link.Location)
            return tails;
        double ratio = Ratio(effect);
        if (link == Link.Hazard)
            return Tails.OfHazard(ratio * tails.Hazard);
        return 1 / ((ratio * tails.Below) + tails.Above) * new Tails(ratio * tails.Below, tails.Above);
    }

    /// <summary>The log of the factor by which the effect changes the density.</summary>
    public static double LogStretch(this Link link, Tails tails, double effect) => link switch
    {
        Link.Location => 0,
        Link.Hazard => effect - ((Ratio(effect) - 1) * (tails with { Above = Math.Max(tails.Above, Tails.Least) }).Hazard),
        _ => effect - (2 * Math.Log((Ratio(effect) * tails.Below) + tails.Above)),
    };

    private static double Ratio(double effect) => Math.Exp(Math.Clamp(effect, -LargestLogRatio, LargestLogRatio));
}
