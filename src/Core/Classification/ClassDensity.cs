namespace MLNet.TreeFlow;

/// <summary>How a classifier estimates the distribution of one number within each class.</summary>
public enum ClassDensity
{
    /// <summary>Pólya trees on the ranks (Yu, Azizi and Ormerod 2020). Scoring is one look-up for each feature.</summary>
    PolyaTree,

    /// <summary>Hall's heavy-tailed kernel (Merchant 2022). Scores change smoothly with the values, and take longer.</summary>
    Kernel,
}
