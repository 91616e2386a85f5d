using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

/// <summary>Streams columns of a view as cells, with one cell for each slot of a vector.</summary>
internal static class ViewRows
{
    public static IEnumerable<string> Header(IEnumerable<DataViewSchema.Column> columns) => columns.SelectMany(Names);

    /// <summary>The type of each cell.</summary>
    public static IEnumerable<Type> Types(IEnumerable<DataViewSchema.Column> columns) => columns.SelectMany(column =>
        column.Type is VectorDataViewType vector ? Enumerable.Repeat(vector.ItemType.RawType, vector.Size) : [column.Type.RawType]);

    /// <summary>The names of a vector's slots, for a column that has them.</summary>
    public static string[] SlotNames(DataViewSchema.Column column)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        column.GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    public static IEnumerable<object?[]> Read(IDataView view, IReadOnlyList<DataViewSchema.Column> columns)
    {
        using DataViewRowCursor cursor = view.GetRowCursor(columns);
        Action<List<object?>>[] readers = [.. columns.Select(column => Reader(cursor, column))];
        var cells = new List<object?>();
        while (cursor.MoveNext())
        {
            cells.Clear();
            foreach (var read in readers)
                read(cells);

            yield return [.. cells];
        }
    }

    private static IEnumerable<string> Names(DataViewSchema.Column column)
    {
        if (column.Type is not VectorDataViewType vector)
            return [column.Name];
        if (!vector.IsKnownSize)
            throw new InputException($"The model's column '{column.Name}' has no fixed length, so it cannot be written as a table. Use the model from C#.");

        string[] slots = column.HasSlotNames() ? SlotNames(column) : [];
        return Enumerable.Range(0, vector.Size).Select(slot =>
            slots.ElementAtOrDefault(slot) is { Length: > 0 } name ? $"{column.Name}.{name}" : FormattableString.Invariant($"{column.Name}.{slot}"));
    }

    private static Action<List<object?>> Reader(DataViewRow row, DataViewSchema.Column column)
    {
        Func<DataViewRow, DataViewSchema.Column, Action<List<object?>>> typed = Reader<float>;
        Type item = ((column.Type as VectorDataViewType)?.ItemType ?? column.Type).RawType;
        return (Action<List<object?>>)typed.Method.GetGenericMethodDefinition().MakeGenericMethod(item).Invoke(null, [row, column])!;
    }

    private static Action<List<object?>> Reader<T>(DataViewRow row, DataViewSchema.Column column)
    {
        static object? Cell(T value) => value is ReadOnlyMemory<char> text ? (text.IsEmpty ? null : text.ToString()) : value;

        if (column.Type is VectorDataViewType)
        {
            ValueGetter<VBuffer<T>> getVector = row.GetGetter<VBuffer<T>>(column);
            VBuffer<T> vector = default;
            return cells =>
            {
                getVector(ref vector);
                cells.AddRange(vector.DenseValues().Select(Cell));
            };
        }

        ValueGetter<T> get = row.GetGetter<T>(column);
        T item = default!;
        return cells =>
        {
            get(ref item);
            cells.Add(Cell(item));
        };
    }
}
