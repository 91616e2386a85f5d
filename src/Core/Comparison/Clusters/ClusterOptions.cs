namespace MLNet.TreeFlow;

/// <summary>Settings for comparing the clusters of two samples.</summary>
public sealed record ClusterOptions : TrainingOptions
{
    /// <summary>The most clusters to look for, from 1 to 20. The rows decide how many there are.</summary>
    public int MaximumNumberOfClusters { get; init; } = 10;

    internal override void Validate()
    {
        base.Validate();
        Check.Between(MaximumNumberOfClusters, 1, 20, nameof(MaximumNumberOfClusters));
    }
}
