namespace MLNet.TreeFlow;

/// <summary>Options for the tree-flow anomaly detector. The defaults are meant to be left alone.</summary>
public sealed record TreeFlowAnomalyOptions : ColumnOptions
{
    /// <summary>
    /// Multiplies the noise that blurs the rows that the flows learn from, from 0.01 to 10. Below 1, the detector notices smaller
    /// departures from tight patterns, and is more easily misled by rounding and by anomalies among the training rows.
    /// </summary>
    public double Smoothing { get; init; } = 1;

    /// <summary>
    /// Whether the model holds up to 1,024 training rows, to measure distances from. Anyone with the saved model can read them.
    /// Set it to false to leave them out, at some cost in accuracy.
    /// </summary>
    public bool KeepTrainingRows { get; init; } = true;

    /// <inheritdoc cref="RuleOptions.IgnoredRules"/>
    public IReadOnlyList<string> IgnoredRules { get => Ignored; init => Ignored = value; }

    internal override void Validate()
    {
        base.Validate();
        Check.Between(Smoothing, 0.01, 10, nameof(Smoothing));
    }
}
