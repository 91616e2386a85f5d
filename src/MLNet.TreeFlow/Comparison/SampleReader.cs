using Microsoft.ML;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Reads one of the two samples, in one pass. Unlike training, it takes any number of slots and of different texts.</summary>
internal static class SampleReader
{
    // Past this a text column learns no more words, so that free text cannot fill the memory.
    private const int MostWords = 10 * TableLimits.MostCategories;

    public static Table Read(IDataView view, string parameter, InputSet input, DriftOptions options, TrainingContext context)
    {
        // Each sample has its own half of the budget, so that a huge one cannot thin out a small one.
        var builder = new TableBuilder(input.SlotCount, options.MemoryBudgetInBytes / 2, context.Seed, context);
        string? weightColumn = options.ExampleWeightColumnName is { } name ? view.Schema.GetColumnOrNull(name)?.Name : null;
        new TableRequest([], weightColumn).Check(Shapes.Of(view.Schema));
        IEnumerable<string> names = input.Columns.Select(column => column.Name).Append(weightColumn).OfType<string>().Distinct();
        using (DataViewRowCursor cursor = view.GetRowCursor(names.Select(column => view.Schema[column])))
        {
            var reader = new RowReader(input, cursor, learn: true);
            var weightReader = new WeightReader(cursor, weightColumn);
            List<int> learning = [.. Enumerable.Range(0, input.Columns.Count).Where(i => input.Columns[i].Vocabularies is not null)];
            var slots = new int[input.SlotCount];
            var values = new double[input.SlotCount];
            while (cursor.MoveNext())
            {
                if (builder.RowsSeen % TableReader.RowsBetweenChecks == 0)
                {
                    context.ThrowIfCancelled();
                    foreach (int i in learning.FindAll(i => input.Columns[i].HasMoreWordsThan(MostWords)))
                    {
                        reader.StopLearning(i);
                        learning.Remove(i);
                    }
                }

                double weight = weightReader.Read();
                if (weight == 0)
                    continue;
                int count = reader.ReadSparse(0, slots, values);
                builder.AddRow(slots.AsSpan(0, count), values.AsSpan(0, count), weight);
            }
        }

        Table table = builder.Build(input.Slots());
        if (builder.RowsSeen == 0)
        {
            string which = weightColumn is null ? "" : " with a weight above 0";
            throw new ArgumentException($"The {parameter} data has no rows{which}. Give each sample at least one.", parameter);
        }
        if (table.RowCount < Math.Min(builder.RowsSeen, TableLimits.FewestRows))
        {
            throw new ArgumentException(Invariant($"MemoryBudgetInBytes ({options.MemoryBudgetInBytes:N0}) holds only {table.RowCount} of the ")
                + Invariant($"{builder.RowsSeen:N0} {parameter} rows. Raise the budget, or compare fewer columns."));
        }
        if (table.RowCount < builder.RowsSeen)
        {
            context.Warn(Invariant($"The {parameter} data does not fit in half of MemoryBudgetInBytes ({options.MemoryBudgetInBytes:N0}), ")
                + Invariant($"so a uniform sample of {table.RowCount:N0} of its {builder.RowsSeen:N0} rows is used. Raise the budget to use more."));
        }
        return table;
    }
}
