namespace MLNet.TreeFlow;

/// <summary>Options for the tree-flow anomaly detector. The defaults are meant to be left alone.</summary>
public sealed record TreeFlowAnomalyOptions : ColumnOptions
{
    /// <summary>
    /// Multiplies the noise that blurs the training rows, from 0.01 to 10. Below 1, the detector notices smaller
    /// departures from tight patterns, and is more easily misled by rounding and by anomalies among the training rows.
    /// </summary>
    public double Smoothing { get; init; } = 1;

    internal override void Validate()
    {
        base.Validate();
        Check.Between(Smoothing, 0.01, 10, nameof(Smoothing));
    }
}
