using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Adds drift detection to <c>MLContext.Data</c>.</summary>
public static class DriftCatalog
{
    /// <summary>Tests whether the columns, each alone and all together, are distributed in the current rows as in the reference, and says where they are not.</summary>
    /// <param name="catalog">The <c>MLContext.Data</c> catalog.</param>
    /// <param name="reference">The rows to compare with, such as the training data. They are read once.</param>
    /// <param name="current">The rows that may have changed. They are read once.</param>
    /// <param name="columnNames">The columns to compare, or null for all that the two have in common.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <exception cref="ArgumentException">A sample has no rows, or a named column is in neither sample or has a type that cannot be read.</exception>
    public static DriftReport CompareDistributions(
        this DataOperationsCatalog catalog, IDataView reference, IDataView current, string[]? columnNames = null, DriftOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(reference);
        ArgumentNullException.ThrowIfNull(current);
        options ??= new();
        options.Validate();
        var match = new SchemaMatch(reference.Schema, current.Schema, columnNames is null ? null : SchemaErrors.RequireNames(columnNames, nameof(columnNames)), options.ExampleWeightColumnName);
        return Host.Of(catalog).Train(options, context =>
        {
            Action readOne = context.StartStage("Reading the samples", 2);
            Table before = SampleReader.Read(reference, nameof(reference), match.Reference, options, context);
            readOne();
            Table now = SampleReader.Read(current, nameof(current), match.Current, options, context);
            readOne();

            DriftReport report = SampleComparer.Compare(before, now, match.Pairs, options, context);
            return report.WithNotes(match.Changes, match.NotCompared, match.Lost, match.Incomparable);
        });
    }
}
