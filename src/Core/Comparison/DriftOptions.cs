namespace MLNet.TreeFlow;

/// <summary>Settings for comparing two samples.</summary>
public sealed record DriftOptions : TrainingOptions
{
    /// <summary>The default <see cref="MinimumEffectSize"/>, up to which a great change in a rare value counts too.</summary>
    private const double UsualEffectSize = 0.01;

    /// <summary>
    /// The smallest <see cref="ColumnDrift.EffectSize"/>, or effect of joint regions, that counts as drift, from 0 to 1. The default, 0.01, ignores a
    /// change that moves under 1% of the rows, however certain it is, unless a rare value's share has doubled or halved or a rule is broken.
    /// A larger value ignores those too.
    /// </summary>
    public double MinimumEffectSize { get; init; } = UsualEffectSize;

    /// <summary>
    /// The most often that <see cref="DriftReport.HasDrift"/> may be true when nothing has changed, over all columns and the
    /// joint test together. 0.05 by default.
    /// </summary>
    public double FalseAlarmRate { get; init; } = 0.05;

    /// <summary>A column of weights of 0 or more, which is not itself compared; null for equal weights. A sample that lacks it has equal weights.</summary>
    public string? ExampleWeightColumnName { get; init; }

    internal bool CountsRareChanges => MinimumEffectSize <= UsualEffectSize;

    internal override void Validate()
    {
        base.Validate();
        Check.Between(MinimumEffectSize, 0, 1, nameof(MinimumEffectSize));
        Check.Fraction(FalseAlarmRate, nameof(FalseAlarmRate));
    }
}
