using System.Collections.ObjectModel;

namespace MLNet.TreeFlow;

/// <summary>The options of every estimator that models the values of columns.</summary>
public abstract record ColumnOptions : TrainingOptions
{
    private protected ColumnOptions()
    {
    }

    /// <summary>The kind of every numeric column that <see cref="ColumnKinds"/> does not name.</summary>
    public ColumnKind DefaultColumnKind { get; init; } = ColumnKind.Auto;

    /// <summary>Kinds by name: of one slot, or of an input column for all of its slots.</summary>
    public IReadOnlyDictionary<string, ColumnKind> ColumnKinds { get; init => field = Copy(value, nameof(ColumnKinds)); } = ReadOnlyDictionary<string, ColumnKind>.Empty;

    /// <summary>
    /// The limits of drawn values, by slot or input column name. Without an entry, whole numbers stay within the range
    /// seen in training and a column that was never negative stays so. Bounds do not change any log-density.
    /// </summary>
    public IReadOnlyDictionary<string, ValueBounds> ColumnBounds { get; init => field = Copy(value, nameof(ColumnBounds)); } = ReadOnlyDictionary<string, ValueBounds>.Empty;

    /// <summary>A whole-number column with more different values than this is smoothed, and does not get a level for each.</summary>
    internal virtual int MostWholeLevels => 64;

    internal override void Validate()
    {
        base.Validate();
        Check.Defined(DefaultColumnKind, nameof(DefaultColumnKind));
        foreach (var (name, kind) in ColumnKinds)
            Check.Defined(kind, $"{nameof(ColumnKinds)}[\"{name}\"]");
        foreach (var (name, bounds) in ColumnBounds)
            Check.That(bounds.Minimum < bounds.Maximum, bounds, $"{nameof(ColumnBounds)}[\"{name}\"]", "a minimum that is below the maximum");
    }

    private static ReadOnlyDictionary<string, T> Copy<T>(IReadOnlyDictionary<string, T> entries, string name) =>
        new Dictionary<string, T>(entries ?? throw new ArgumentNullException(name, $"{name} is null. Leave it unset, or give a dictionary.")).AsReadOnly();
}

/// <summary>The least and the greatest value allowed. Use an infinity for no limit on one side.</summary>
/// <param name="Minimum">The least value.</param>
/// <param name="Maximum">The greatest value.</param>
public readonly record struct ValueBounds(double Minimum, double Maximum);
