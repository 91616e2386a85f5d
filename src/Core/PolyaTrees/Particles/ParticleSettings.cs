namespace MLNet.TreeFlow;

/// <summary>The prior over partitions, and the effort spent on sampling them (Awaya and Ma 2024).</summary>
internal sealed record ParticleSettings
{
    public const int MostBins = 64;
    public const int MostDepth = 30;

    /// <summary>The partitions that are grown side by side: the paper's M.</summary>
    public int Particles { get; init; } = 100;

    /// <summary>The most splits on a path (K).</summary>
    public int Depth { get; init; } = 15;

    /// <summary>A box with fewer rows is a leaf.</summary>
    public int FewestRows { get; init; } = 5;

    /// <summary>Cuts fall between this many equal slices of a side (N_L). It is even, so that the midpoint is one of them.</summary>
    public int Bins { get; init; } = 32;

    /// <summary>The pull toward the midpoint (η): a cut's prior is proportional to exp(−η × the box's rows × its distance from the midpoint).</summary>
    public double MidpointPull { get; init; } = 0.01;
}
