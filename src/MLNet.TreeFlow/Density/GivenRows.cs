using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Reads the rows that a draw is given into a model's slots.</summary>
internal static class GivenRows
{
    public static Conditions Read(IDataView given, InputSet input, TableEncoding encoding)
    {
        (InputColumn Column, int FirstSlot)[] matches = [.. given.Schema.Where(column => !column.IsHidden).Select(column => Match(column, input, encoding))];
        if (matches.Length == 0)
            throw new ArgumentException("The given rows have no columns. Give at least one of the model's, or use Sample(count).", nameof(given));

        bool IsGiven(ColumnDescription column) =>
            matches.Any(match => column.FirstSlot >= match.FirstSlot && column.FirstSlot < match.FirstSlot + match.Column.SlotCount);
        var conditions = new Conditions([], [.. Enumerable.Range(0, encoding.Columns.Count).Where(column => IsGiven(encoding.Columns[column]))], encoding);
        var read = new InputSet([.. matches.Select(match => match.Column)]);
        using DataViewRowCursor cursor = given.GetRowCursor(read.Find(given.Schema));
        var reader = new RowReader(read, cursor);
        Func<int, string?> textOf = read.TextReader(cursor);
        var values = new double[read.SlotCount];
        var row = new double[input.SlotCount];
        List<double> slots = [];
        for (int count = 0; cursor.MoveNext(); count++)
        {
            reader.ReadDense(values);
            foreach (var ((column, from), (_, to)) in read.Layout().Zip(matches))
            {
                values.AsSpan(from, column.SlotCount).CopyTo(row.AsSpan(to));
                if (column.Vocabularies is [var vocabulary] && values[from] < 0)
                    throw Conditions.Impossible(count, ConditionCheck.NewValue(column.Name, $"'{textOf(from)}'", vocabulary.Words.Select(word => $"'{word}'")));
            }

            slots.AddRange(row);
        }

        return conditions with { Slots = [.. slots] };
    }

    /// <summary>The input column of that name or, for a number, the slot of a vector that has it.</summary>
    private static (InputColumn Column, int FirstSlot) Match(DataViewSchema.Column column, InputSet input, TableEncoding encoding)
    {
        const int MostListed = SchemaErrors.MostNamesListed;
        if (input.Layout().FirstOrDefault(at => at.Column.Name == column.Name) is { Column: not null } whole)
            return whole;

        bool IsNumberOfThatName(ColumnDescription own) => own is { SlotCount: 1, Categories: [] } && own.Name == column.Name;
        if (column.Type is NumberDataViewType && encoding.Columns.FirstOrDefault(IsNumberOfThatName) is { } slot)
            return (InputColumn.Of(column), slot.FirstSlot);

        string names = string.Join(", ", input.Columns.Take(MostListed).Select(own => own.Name)) + (input.Columns.Count > MostListed ? ", ..." : ".");
        throw new ArgumentException($"The given rows have a column '{column.Name}', which the model does not. "
            + $"Drop it with SelectColumns, or name it as one of: {names}");
    }
}
