using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Adds drift detection to <c>MLContext.Data</c>.</summary>
public static class DriftCatalog
{
    /// <summary>
    /// Tests whether the columns, each alone and all together, are distributed in the current rows as in the reference, and says where they are not.
    /// </summary>
    /// <param name="catalog">The <c>MLContext.Data</c> catalog.</param>
    /// <param name="reference">The rows to compare with, such as the training data. They are read once.</param>
    /// <param name="current">The rows that may have changed. They are read once.</param>
    /// <param name="columnNames">The columns to compare, or null for all that the two have in common.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <returns>A verdict, with the tests of each column and of all together. No column is added to the data.</returns>
    /// <exception cref="ArgumentException">A sample has no rows, or a named column is in neither sample or has a type that cannot be read.</exception>
    /// <example><code>
    /// DriftReport report = ml.Data.CompareDistributions(lastMonth, thisMonth);
    /// if (report.HasDrift)
    ///     Console.WriteLine(report);
    /// </code></example>
    public static DriftReport CompareDistributions(
        this DataOperationsCatalog catalog, IDataView reference, IDataView current, string[]? columnNames = null, DriftOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(reference);
        ArgumentNullException.ThrowIfNull(current);
        options ??= new();
        options.Validate();
        SchemaMatch match = Match(reference, current, columnNames, options.ExampleWeightColumnName);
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

    /// <summary>Finds the clusters that two samples share, and says which of them grew, shrank or moved.</summary>
    /// <param name="catalog">The <c>MLContext.Data</c> catalog.</param>
    /// <param name="reference">The rows to compare with. They are read once, and a random 10,000 are used if there are more.</param>
    /// <param name="current">The rows that may have changed, likewise.</param>
    /// <param name="columnNames">From 1 to 12 columns or slots of numbers, or null for all numbers that the two samples have in common.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <returns>The clusters, each with how it changed. No column is added to the data.</returns>
    /// <exception cref="ArgumentException">
    /// A named column is missing or holds no numbers, there are more than 12, or a sample has under 20 complete rows.
    /// </exception>
    /// <example><code>
    /// ClusterComparison segments = ml.Data.CompareClusters(lastYear, thisYear, ["Age", "Spend"]);
    /// Console.WriteLine(segments);   // the segment around Age 31, Spend 420 grew from 10% to 19%
    /// </code></example>
    public static ClusterComparison CompareClusters(
        this DataOperationsCatalog catalog, IDataView reference, IDataView current, string[]? columnNames = null, ClusterOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(reference);
        ArgumentNullException.ThrowIfNull(current);
        options ??= new();
        options.Validate();
        SchemaMatch match = Match(reference, current, columnNames, weightColumn: null);
        bool IsUnpaired(ColumnNote change) => match.Pairs.TrueForAll(pair => !pair.Name.StartsWith(change.Name, StringComparison.Ordinal));
        ColumnNote[] unmatched = [.. match.NotCompared, .. match.Changes.Where(IsUnpaired)];
        if (columnNames is not null && unmatched is [var first, ..])
        {
            throw new ArgumentException(
                $"Column '{first.Name}' cannot be compared: {first.Message} Name columns of numbers that both samples have.", nameof(columnNames));
        }
        return Host.Of(catalog).Train(options, context =>
        {
            foreach (ColumnNote note in unmatched)
                context.Warn($"Column '{note.Name}' is left out of the clusters: {note.Message}");
            var reading = new DriftOptions { MemoryBudgetInBytes = options.MemoryBudgetInBytes };
            Table before = SampleReader.Read(reference, nameof(reference), match.Reference, reading, context);
            Table now = SampleReader.Read(current, nameof(current), match.Current, reading, context);
            var rows = ClusterRows.Of(before, now, match.Pairs, columnNames is not null, context);
            return new ClusterComparer(rows, context).Compare(options.MaximumNumberOfClusters);
        });
    }

    private static SchemaMatch Match(IDataView reference, IDataView current, string[]? columnNames, string? weightColumn)
    {
        string[]? names = columnNames is null ? null : SchemaErrors.RequireNames(columnNames, nameof(columnNames));
        return new(reference.Schema, current.Schema, names, weightColumn);
    }
}
