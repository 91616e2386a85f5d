namespace MLNet.TreeFlow;

/// <summary>One draw from the posterior of a linear model, in standard units.</summary>
/// <param name="Coefficients">The median where every term is at its mean, and then the slopes.</param>
/// <param name="Law">The law of a value there, in a group of average effect.</param>
internal sealed record LinearDraw(double[] Coefficients, Func<double, Tails> Law)
{
    /// <summary>Each group's effect, less the mean of them all.</summary>
    public double[] Effects { get; init; } = [];

    /// <summary>The law of a new group's effect.</summary>
    public Func<double, Tails>? EffectLaw { get; init; }

    /// <summary>Where the errors' shape depends on the row, what gives it.</summary>
    public DependentLaw? Dependent { get; init; }
}

/// <summary>A Markov chain over the posterior of a linear model.</summary>
internal interface IChain
{
    /// <summary>Draws every part once, given the others.</summary>
    void Sweep();

    /// <summary>A copy of where the chain is.</summary>
    LinearDraw Draw();
}
