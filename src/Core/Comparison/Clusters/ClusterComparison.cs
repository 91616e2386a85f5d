namespace MLNet.TreeFlow;

/// <summary>Whether a segment of the rows grew, shrank or moved between two samples.</summary>
public sealed class ClusterComparison
{
    internal ClusterComparison(double probability, string[] columnNames, ClusterChange[] clusters, string[] warnings)
    {
        Probability = probability;
        ColumnNames = columnNames.AsReadOnly();
        Clusters = clusters.AsReadOnly();
        Warnings = warnings.AsReadOnly();
    }

    /// <summary>The probability that some cluster has changed its size or its place.</summary>
    public double Probability { get; }

    /// <summary>
    /// The columns that were compared, in the order of each cluster's <see cref="ClusterChange.Center"/> and
    /// <see cref="ClusterChange.Shift"/>.
    /// </summary>
    public IReadOnlyList<string> ColumnNames { get; }

    /// <summary>Every cluster: those that changed first, and then by size.</summary>
    public IReadOnlyList<ClusterChange> Clusters { get; }

    /// <summary>
    /// What the comparison warned of, such as rows that were sampled or columns that were left out.
    /// Each was also sent to <c>MLContext.Log</c>.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>What changed, a line for each cluster.</summary>
    public override string ToString()
    {
        ClusterChange[] changed = [.. Clusters.Where(cluster => cluster.HasResized || cluster.HasMoved)];
        return changed.Length > 0 ? string.Join('\n', changed.AsEnumerable())
            : Probability > 0.5 ? "the samples differ, but not clearly in any one segment"
            : "no segment clearly grew, shrank or moved";
    }
}
