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
    public IReadOnlyDictionary<string, ColumnKind> ColumnKinds { get; init => field = Copy(value, nameof(ColumnKinds)); } =
        ReadOnlyDictionary<string, ColumnKind>.Empty;

    /// <summary>The ColumnBounds of the estimators whose models draw values.</summary>
    internal IReadOnlyDictionary<string, ValueBounds> Bounds { get; init => field = Copy(value, "ColumnBounds"); } =
        ReadOnlyDictionary<string, ValueBounds>.Empty;

    /// <summary>The IgnoredRules of the estimators that find rules.</summary>
    internal IReadOnlyList<string> Ignored { get; init => field = Copy(value, "IgnoredRules"); } = [];

    /// <summary>A whole-number column with more different values than this is smoothed, and does not get a level for each.</summary>
    internal virtual int MostWholeLevels => 64;

    /// <summary>Whether a time that closely follows another is modelled as its gap from it by the encoding itself.</summary>
    internal virtual bool ModelsGaps => false;

    internal override void Validate()
    {
        base.Validate();
        Check.Defined(DefaultColumnKind, nameof(DefaultColumnKind));
        foreach (var (name, kind) in ColumnKinds)
            Check.Defined(kind, $"{nameof(ColumnKinds)}[\"{name}\"]");
        foreach (var (name, bounds) in Bounds)
            Check.That(bounds.Minimum < bounds.Maximum, bounds, $"ColumnBounds[\"{name}\"]", "a minimum that is below the maximum");
    }

    private static ReadOnlyCollection<string> Copy(IReadOnlyList<string> entries, string name) => entries is null || entries.Contains(null)
        ? throw new ArgumentNullException(name, $"{name} is null or has a null in it. Leave it unset, or list the names of rules.")
        : Array.AsReadOnly([.. entries]);

    private static ReadOnlyDictionary<string, T> Copy<T>(IReadOnlyDictionary<string, T> entries, string name) =>
        new Dictionary<string, T>(entries ?? throw new ArgumentNullException(name, $"{name} is null. Leave it unset, or give a dictionary.")).AsReadOnly();
}
