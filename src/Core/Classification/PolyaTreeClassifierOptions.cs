namespace MLNet.TreeFlow;

/// <summary>Options for the Pólya-tree classifiers. The defaults are meant to be left alone.</summary>
public sealed record PolyaTreeClassifierOptions : TrainingOptions
{
    /// <summary>How each class's distribution of a number is estimated.</summary>
    public ClassDensity Density { get; init; }

    /// <summary>The evidence that decides which features vote, and how strongly.</summary>
    public ColumnEvidence Evidence { get; init; } = new ShiftedPolyaTreeEvidence();

    /// <summary>
    /// From 0.01 to 100; higher is smoother. It is the Pólya tree's c, or a multiple of the kernel's plug-in bandwidth.
    /// When null, cross-validation chooses it.
    /// </summary>
    public double? Smoothing { get; init; }

    /// <summary>
    /// Whether the votes are scaled by cross-validation, which repeats the screening up to five times. Without it, features
    /// that are correlated make the probabilities far too sure.
    /// </summary>
    public bool Calibrate { get; init; } = true;

    /// <summary>
    /// Fits the naive Bayes of Yu, Azizi and Ormerod (2020) alone: every slot with evidence votes, and none is weighed against
    /// another. It is faster, and less accurate where slots are correlated. Setting <see cref="Calibrate"/> to false implies it.
    /// </summary>
    public bool UseNaiveBayes { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Check.Defined(Density, nameof(Density));
        Check.That(Evidence is not null, "null", nameof(Evidence), "a kind of evidence, such as new ShiftedPolyaTreeEvidence()");
        Evidence!.Validate();
        Check.Between(Smoothing ?? 1, 0.01, 100, nameof(Smoothing));
    }
}
