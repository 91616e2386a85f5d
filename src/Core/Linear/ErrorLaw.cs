using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>The law on which a tree is centred, and the way in which a row's effect changes the result.</summary>
internal readonly record struct ErrorLaw(ParametricFamily Family, Link Link, double Center, double Scale)
{
    /// <summary>Across an interval of fewer scales than this, half the narrowest leaf, the density at the middle stands for all of it.</summary>
    private const double Narrow = 0.02;

    /// <summary>A scale below this is the rounding of doubles, from values that lie exactly on a line.</summary>
    public const double LeastScale = 1e-10;

    /// <summary>The natural size of an effect: the scale where it is added to the value, and 1 where it is the log of a ratio.</summary>
    public double EffectUnit => Link == Link.Location ? Scale : 1;

    /// <summary>The half-Cauchy prior of a scale, as a density of its logarithm.</summary>
    public static double LogPriorOf(double scale) => scale < LeastScale ? double.NegativeInfinity : Math.Log(scale / (1 + (scale * scale)));

    public Tails TailsAt(SmoothTree tree, double value, double effect) => Link.Apply(tree.TailsAt(Family.TailsAt(Standard(value, effect))), effect);

    /// <summary>The log of an exact value's density, or of an interval's probability.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogLikelihood(SmoothTree tree, double lower, double upper, double effect)
    {
        double width = (upper - lower) / Scale;
        if (width >= Narrow)
            return Math.Log(TailsAt(tree, lower, effect).Until(TailsAt(tree, upper, effect)));
        double z = Standard((lower + upper) / 2, effect);
        double logDensity = Family.DensityLn(z) + Math.Log(tree.Density(Family.RoughCdf(z)) * (width > 0 ? width : 1 / Scale));
        return Link == Link.Location ? logDensity : logDensity + Link.LogStretch(tree.TailsAt(Family.TailsAt(z)), effect);
    }

    /// <summary>Under <see cref="Link.Location"/>, the value with so much probability below it.</summary>
    public double Quantile(SmoothTree tree, double probability) => Center + (Scale * Family.Quantile(tree.Quantile(probability)));

    /// <summary>Under <see cref="Link.Location"/>, draws the leaf that a value came from.</summary>
    public int DrawLeaf(SmoothTree tree, double lower, double upper, double effect, Rng rng)
    {
        if (upper - lower < Narrow * Scale)
            return tree.DrawLeaf(Family.RoughCdf(Standard((lower + upper) / 2, effect)), rng);
        double from = TailsAt(tree, lower, effect).Below;
        double to = TailsAt(tree, upper, effect).Below;
        return tree.DrawLeaf(tree.Quantile(from + (rng.NextDouble() * (to - from))), rng);
    }

    private double Standard(double value, double effect) => (Link.Shift(value, effect) - Center) / Scale;
}
