namespace MLNet.TreeFlow;

/// <summary>Options for a tree-flow density. The defaults are meant to be left alone.</summary>
public sealed record TreeFlowOptions : ColumnOptions
{
    /// <summary>
    /// The most trees for the dependence between columns. Held-out rows usually stop training well before this; 0 makes
    /// the trees treat the columns as independent.
    /// </summary>
    public int NumberOfTrees { get; init; } = 5000;

    /// <summary>
    /// How far each tree moves toward the data (the paper's c₀), above 0 and below 1; null for the algorithm's own rate.
    /// A smaller rate needs more trees.
    /// </summary>
    public double? LearningRate { get; init; }

    /// <summary>
    /// A node is cut only if it holds twice this many rows. A cut may still leave one side empty, which is how a flow
    /// learns where there are no rows.
    /// </summary>
    public int MinimumExampleCountPerLeaf { get; init; } = 5;

    /// <summary>
    /// Fits the plain algorithm of Awaya and Ma (2024): margins from a box, then trees on all columns, with no
    /// decorrelating layer and no dependence prior. It is slower and usually less accurate. A trace of probability stays
    /// outside the box, so that scores remain finite.
    /// </summary>
    public bool UsePaperAlgorithm { get; init; }

    /// <summary>
    /// The limits of drawn values, by slot or input column name. Without an entry, whole numbers stay within the range
    /// seen in training and a column that was never negative stays so. Bounds do not change any log-density.
    /// </summary>
    public IReadOnlyDictionary<string, ValueBounds> ColumnBounds { get => Bounds; init => Bounds = value; }

    internal override void Validate()
    {
        base.Validate();
        Check.AtLeast(NumberOfTrees, 0, nameof(NumberOfTrees));
        Check.Fraction(LearningRate ?? 0.5, nameof(LearningRate));
        Check.Between(MinimumExampleCountPerLeaf, 1, int.MaxValue / 2, nameof(MinimumExampleCountPerLeaf));
    }
}
