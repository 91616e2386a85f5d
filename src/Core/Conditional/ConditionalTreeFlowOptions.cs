namespace MLNet.TreeFlow;

/// <summary>
/// Options for a conditional tree flow. The defaults are meant to be left alone. The kinds of
/// <see cref="ColumnOptions"/> apply to the label.
/// </summary>
public sealed record ConditionalTreeFlowOptions : ColumnOptions
{
    internal const int MostRotations = 100;

    /// <summary>The stages, in order. Each adds trees until held-out rows stop gaining. By default, logistic regression and then a small network.</summary>
    public IReadOnlyList<SplitClassifier> SplitClassifiers
    {
        get;
        init => field = Array.AsReadOnly(
            [.. value ?? throw new ArgumentNullException(nameof(SplitClassifiers), "SplitClassifiers is null. Leave it unset, or give a list.")]);
    } = Array.AsReadOnly([SplitClassifier.LogisticRegression(), SplitClassifier.NeuralNetwork()]);

    /// <summary>The most trees in each stage. Held-out rows usually stop a stage well before this.</summary>
    public int NumberOfTrees { get; init; } = 1000;

    /// <summary>How far each tree moves toward its classifiers (the paper's c₀), above 0 and below 1; null for the algorithm's own rate.</summary>
    public double? LearningRate { get; init; }

    /// <summary>A node is split only if it holds twice this many rows.</summary>
    public int MinimumExampleCountPerLeaf { get; init; } = 5;

    /// <summary>For a vector label, the rotated copies whose flows are mixed. 1 turns rotation off.</summary>
    public int NumberOfRotations { get; init; } = 12;

    /// <summary>Whether the flow may start from a location and a scale that are learned from the features by boosted trees and a network.</summary>
    public bool UseLocationAndScale { get; init; } = true;

    /// <summary>
    /// For a vector label, whether each value may be modelled from those before it, where held-out rows favour that.
    /// A label with whole numbers or repeated values is always modelled so.
    /// </summary>
    public bool ChainLabels { get; init; } = true;

    /// <summary>
    /// Fits the plain algorithm of Wang, Awaya and Ma (2024): a continuous label, a classifier for every candidate cut,
    /// no location or scale, no chain, and rotation weights from the training rows. It is far slower and usually less accurate.
    /// </summary>
    public bool UsePaperAlgorithm { get; init; }

    /// <summary>
    /// The limits of the label's distribution, by slot or column name. Without an entry, they follow from the labels seen
    /// in training: one that was never negative stays so.
    /// </summary>
    public IReadOnlyDictionary<string, ValueBounds> ColumnBounds { get => Bounds; init => Bounds = value; }

    /// <summary>
    /// A column that says which rows belong together, such as the visits of one patient; null if rows are independent. A group
    /// stays in one fold, so the intervals hold for groups that training has not seen. The column is not needed in scoring.
    /// </summary>
    public string? GroupColumnName { get; init; }

    // Levels have no order, so beyond a few the flow makes better use of the rows.
    internal override int MostWholeLevels => 8;

    internal override void Validate()
    {
        base.Validate();
        Check.That(GroupColumnName is not "", "empty", nameof(GroupColumnName), "a column's name, or null");
        Check.AtLeast(NumberOfTrees, 0, nameof(NumberOfTrees));
        Check.Fraction(LearningRate ?? 0.5, nameof(LearningRate));
        Check.Between(MinimumExampleCountPerLeaf, 1, int.MaxValue / 2, nameof(MinimumExampleCountPerLeaf));
        Check.Between(NumberOfRotations, 1, MostRotations, nameof(NumberOfRotations));
        Check.That(SplitClassifiers.All(stage => stage is not null), "a list with a null in it", nameof(SplitClassifiers), "a list of classifiers");
    }
}
