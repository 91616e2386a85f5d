namespace MLNet.TreeFlow;

/// <summary>Options for shrinking rates or estimates.</summary>
public sealed record ShrinkageOptions : TrainingOptions
{
    /// <summary>The probability that a unit's true value lies in its interval.</summary>
    public double Level { get; init; } = 0.95;

    internal override void Validate()
    {
        base.Validate();
        Check.Fraction(Level, nameof(Level));
    }
}
