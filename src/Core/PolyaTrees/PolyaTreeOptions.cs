namespace MLNet.TreeFlow;

/// <summary>The settings of a Bayesian Pólya-tree density.</summary>
public sealed record PolyaTreeOptions : ColumnOptions
{
    /// <summary>
    /// The model. When null it is <see cref="HierarchicalPolyaTree"/> with a group column, and otherwise
    /// <see cref="AdaptivePolyaTree"/> for up to three columns and <see cref="HiddenMarkovPolyaTree"/> for up to 100.
    /// </summary>
    public PolyaTreeMethod? Method { get; init; }

    /// <summary>
    /// The limits of drawn values, by slot or input column name. Without an entry, whole numbers stay within the range
    /// seen in training and a column that was never negative stays so. Bounds do not change any log-density.
    /// </summary>
    public IReadOnlyDictionary<string, ValueBounds> ColumnBounds { get => Bounds; init => Bounds = value; }

    internal override bool ModelsGaps => true;

    internal override void Validate()
    {
        base.Validate();
        Method?.Validate();
    }

    /// <summary>Throws unless the method and the group column go together.</summary>
    internal void ValidateGroups(string? groupColumn)
    {
        if (Method is { ModelsGroups: false } && groupColumn is not null)
        {
            throw new ArgumentException($"groupColumnName is '{groupColumn}', but Method is {Method.GetType().Name}, which has no groups. "
                + $"Leave Method unset or use {nameof(HierarchicalPolyaTree)}, or remove the group column.");
        }

        if (Method is { ModelsGroups: true } && groupColumn is null)
        {
            throw new ArgumentException($"Method is {Method.GetType().Name}, but groupColumnName is null. "
                + "Name the column that holds each row's group, or leave Method unset.");
        }
    }
}
