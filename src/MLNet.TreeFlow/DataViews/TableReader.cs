using System.Numerics.Tensors;
using Microsoft.ML;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Reads a data view into Core's table, in one pass and without making sparse vectors dense.</summary>
internal static class TableReader
{
    /// <summary>Seldom enough to cost little, and often enough for a cancellation to be prompt.</summary>
    public const int RowsBetweenChecks = 256;

    /// <summary>Rare categories are pooled once all have been counted. Past this many, counting them would fill the memory.</summary>
    private const int MostWords = 2_000_000;

    /// <summary>From here on, a double cannot hold every whole number.</summary>
    private const double FirstRoundedWhole = 1L << 53;

    public static TrainingData Read(IDataView input, TableRequest request, TrainingOptions options, TrainingContext context)
    {
        ArgumentNullException.ThrowIfNull(input);
        request.Check(Shapes.Of(input.Schema));
        long columns = CountColumns(input.Schema, request);

        var features = InputSet.Of(input.Schema, request.FeatureColumns);
        var label = InputSet.Of(input.Schema, [request.LabelColumn, .. request.OtherLabelColumns]);
        var group = InputSet.Of(input.Schema, request.GroupColumn);
        var builder = new TableBuilder(features.SlotCount + label.SlotCount + group.SlotCount, options.MemoryBudgetInBytes, context.Seed, context)
        {
            DenseValues = (int)Math.Min(columns, request.MostDenseColumns),
        };
        void CheckProgress()
        {
            context.ThrowIfCancelled();
            RequireFewWords(features, builder.RowsSeen);
            RequireFewWords(label, builder.RowsSeen);
        }

        long skipped = 0;
        using (DataViewRowCursor cursor = input.GetRowCursor(request.Columns.Distinct().Select(name => input.Schema[name])))
        {
            RowReader featureReader = new(features, cursor, learn: true);
            RowReader labelReader = new(label, cursor, learn: true);
            var weightReader = new WeightReader(cursor, request.WeightColumn);
            var groupReader = new RowReader(group, cursor, learn: true);
            var slots = new int[features.SlotCount + label.SlotCount + group.SlotCount];
            var values = new double[slots.Length];
            var labelValues = new double[label.SlotCount];
            for (long row = 0; cursor.MoveNext(); row++)
            {
                if (row % RowsBetweenChecks == 0)
                    CheckProgress();

                // The weight and the label come first, so that a row left out adds nothing to the features' vocabularies.
                double weight = weightReader.Read();
                if (weight == 0)
                    continue;

                labelReader.ReadDense(labelValues);
                bool hasLabel = request.CheckLabel?.Invoke(labelValues, row) ?? !labelValues.AsSpan().Contains(double.NaN);
                if (!hasLabel)
                {
                    skipped++;
                    continue;
                }

                int count = featureReader.ReadSparse(0, slots, values);
                count += labelReader.ReadSparse(features.SlotCount, slots.AsSpan(count), values.AsSpan(count));
                count += groupReader.ReadSparse(features.SlotCount + label.SlotCount, slots.AsSpan(count), values.AsSpan(count));

                // A full row is in slot order, and is copied whole.
                builder.AddRow(count == slots.Length ? [] : slots.AsSpan(0, count), values.AsSpan(0, count), weight);
            }
        }

        CheckProgress();
        var all = new InputSet([.. features.Columns, .. label.Columns]);
        Table table = builder.Build([.. features.Slots(), .. label.Slots(), .. group.Slots()]) with { OneHotBlocks = all.OneHotBlocks() };
        CheckRowCount(table.RowCount, builder.RowsSeen, skipped, request, options, context);
        WarnOfRounding(all, table, context);
        WarnOfOffsets(all, context);
        if (group.SlotCount > 0)
            WarnOfGroups(group, table.Slice(all.SlotCount, 1), context);
        table = request.MergesCopies ? CopiedRows.Merge(table, context) : table;
        return new(features, label, CategoryPool.Apply(group.SlotCount > 0 ? table.GroupedByLastSlot() : table, context), skipped)
        {
            Group = group,
            GroupTable = group.SlotCount > 0 ? table.Slice(all.SlotCount, 1) : null,
        };
    }

    public static string SkippedRowsWarning(long count, string? labelColumn) => Invariant($"Skipped {count:N0} rows whose label '{labelColumn}' is missing.");

    /// <summary>Refuses a table that the memory budget or missing labels have left too small, and warns of the rows that either took.</summary>
    private static void CheckRowCount(int kept, long seen, long skipped, TableRequest request, TrainingOptions options, TrainingContext context)
    {
        if (kept < Math.Min(seen, TableLimits.FewestRows))
        {
            throw new ArgumentException(Invariant($"MemoryBudgetInBytes ({options.MemoryBudgetInBytes:N0}) holds only {kept} of the {seen:N0} rows, ")
                + Invariant($"and at least {TableLimits.FewestRows} are needed. Raise the budget, or use fewer columns."));
        }
        if (skipped > 0 && kept < TableLimits.FewestRows)
        {
            throw new ArgumentException(Invariant($"Label column '{request.LabelColumn}' is missing in {skipped:N0} rows, which leaves {kept}, ")
                + Invariant($"and at least {TableLimits.FewestRows} are needed. Check how the column is loaded, or add labelled rows."));
        }
        if (skipped > 0)
            context.Warn(SkippedRowsWarning(skipped, request.LabelColumn));
        if (kept < seen)
        {
            context.Warn(Invariant($"The data does not fit in MemoryBudgetInBytes ({options.MemoryBudgetInBytes:N0}), ")
                + Invariant($"so a uniform sample of {kept:N0} of its {seen:N0} rows is used. Raise the budget to use more."));
        }
    }

    private static void WarnOfGroups(InputSet group, Table table, TrainingContext context)
    {
        WarnOfRounding(group, table, context);
        if (table.Read(0).Count(double.IsNaN) is > 0 and var missing)
        {
            context.Warn(Invariant($"Group column '{group.Columns[0].Name}' is missing in {missing:N0} of {table.RowCount:N0} rows, ")
                + "and each of those counts as a group by itself. If they belong with other rows, intervals will be too narrow for new groups. "
                + "Fill the column in, or filter those rows out.");
        }
    }

    private static void WarnOfRounding(InputSet input, Table table, TrainingContext context)
    {
        foreach (var (column, first) in input.Layout().Where(at => at.Column.Item is ItemType<long> or ItemType<ulong>))
        {
            var rows = new int[table.RowCount];
            var values = new double[table.RowCount];
            foreach (SlotValues slot in table.Values.AsSpan(first, column.SlotCount))
            {
                slot.CopyNonZerosTo(rows, values);
                double largest = slot.NonZeroCount == 0 ? 0 : TensorPrimitives.MaxMagnitude<double>(values.AsSpan(0, slot.NonZeroCount));
                if (Math.Abs(largest) < FirstRoundedWhole)
                    continue;
                context.Warn(Invariant($"Column '{column.Name}' holds about {largest:G6}. ")
                    + "Whole numbers beyond 2^53 are rounded to 16 digits, so close values count as equal. "
                    + "Subtract a base value, use coarser units, or leave the column out if it is an identifier.");
                break;
            }
        }
    }

    /// <summary>The feature slots, a one-hot block counting as one. Too many are refused.</summary>
    private static long CountColumns(DataViewSchema schema, TableRequest request)
    {
        if (request.LabelColumn is { } label && InputColumn.SlotCountOf(schema[label].Type) is > ConditionalTrainer.MostLabels and var slots)
        {
            throw new ArgumentException(Invariant($"Label column '{label}' has {slots:N0} slots, but the limit is {ConditionalTrainer.MostLabels}. ")
                + "Predict fewer values, or fit several models.");
        }

        long count = 0;
        foreach (string name in request.FeatureColumns)
        {
            count += InputColumn.SlotCountOf(schema[name].Type)
                - ColumnAnnotations.OneHotBlocksOf(schema[name]).Where(block => block.Count <= TableLimits.MostCategories).Sum(block => block.Count - 1);
            if (count > request.MostColumns)
            {
                throw new ArgumentException(Invariant($"With column '{name}' the input has {count:N0} slots, but the limit is {request.MostColumns:N0}. ")
                    + request.WhenTooWide);
            }
        }
        return count;
    }

    private static void WarnOfOffsets(InputSet input, TrainingContext context)
    {
        foreach (InputColumn column in input.Columns.Where(column => column.Offsets?.Count > 1))
        {
            context.Warn($"Column '{column.Name}' has times at {column.Offsets!.Count} offsets, "
                + $"and its weekdays and hours are all read at {ClockOffsets.Name(column.Offsets.Usual)}. "
                + "To read each row by its own clock, as across summer time, pass its DateTime.");
        }
    }

    private static void RequireFewWords(InputSet input, long rows)
    {
        foreach (InputColumn column in input.Columns)
        {
            if (column.HasMoreWordsThan(MostWords))
            {
                throw new ArgumentException(Invariant($"Text column '{column.Name}' has more than {MostWords:N0} different values ")
                    + Invariant($"in its first {rows:N0} rows. Leave it out if it is an identifier or free text, or group its rare values."));
            }
        }
    }
}
