namespace MLNet.TreeFlow;

/// <summary>Options for a tree-flow density. The defaults are meant to be left alone.</summary>
public sealed record TreeFlowOptions : ColumnOptions
{
    /// <summary>
    /// The most trees for the dependence between columns: in all for a flow, and at each cut of a chain. Training usually
    /// stops well before this; 0 leaves only the rules and the smooth part of the dependence.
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
    /// decorrelating layer, dependence prior, chain or rules. It is slower and usually less accurate. A trace of probability stays
    /// outside the box, so that scores remain finite.
    /// </summary>
    public bool UsePaperAlgorithm { get; init; }

    /// <summary>
    /// The limits of drawn values, by slot or input column name. Without an entry, values keep their sign, and stay within the
    /// training range unless they thin out toward its end. Bounds change no log-density, except that those which pass zero lift the column's sign rule.
    /// </summary>
    public IReadOnlyDictionary<string, ValueBounds> ColumnBounds { get => Bounds; init => Bounds = value; }

    /// <inheritdoc cref="RuleOptions.IgnoredRules"/>
    public IReadOnlyList<string> IgnoredRules { get => Ignored; init => Ignored = value; }

    internal override void Validate()
    {
        base.Validate();
        Check.AtLeast(NumberOfTrees, 0, nameof(NumberOfTrees));
        Check.Fraction(LearningRate ?? 0.5, nameof(LearningRate));
        Check.Between(MinimumExampleCountPerLeaf, 1, int.MaxValue / 2, nameof(MinimumExampleCountPerLeaf));
    }
}
