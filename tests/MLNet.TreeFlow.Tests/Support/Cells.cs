using System.Collections;
using System.Globalization;

namespace MLNet.TreeFlow.Tests;

/// <summary>Values of any column as exact text, so that two ways of scoring can be compared bit for bit.</summary>
internal static class Cells
{
    public static string[] Rows(IDataView data, params string[] columns)
    {
        DataViewSchema.Column[] read = columns.Length > 0 ? [.. columns.Select(name => data.Schema[name])] : [.. data.Schema.Where(column => !column.IsHidden)];
        using DataViewRowCursor cursor = data.GetRowCursor(read);
        Func<string> current = Reader(cursor, read);
        var rows = new List<string>();
        while (cursor.MoveNext())
            rows.Add(current());
        return [.. rows];
    }

    public static Func<string> Reader(DataViewRow row, IEnumerable<DataViewSchema.Column> columns)
    {
        Func<string>[] cells = [.. columns.Select(column => (Func<string>)Reader(row, column, (dynamic)Array.CreateInstance(column.Type.RawType, 1)))];
        return () => string.Join('\t', cells.Select(cell => cell()));
    }

    public static string Text(object value) => value switch
    {
        string text => text,
        IEnumerable items => string.Join(' ', items.Cast<object>().Select(Text)),
        DateTime or DateTimeOffset => ((IFormattable)value).ToString("o", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    public static string[] SlotNames(DataViewSchema.Column column)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        column.GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    private static Func<string> Reader<T>(DataViewRow row, DataViewSchema.Column column, T[] cell) => Reader(row.GetGetter<T>(column), cell, value => value);

    private static Func<string> Reader<T>(DataViewRow row, DataViewSchema.Column column, VBuffer<T>[] cell) =>
        Reader(row.GetGetter<VBuffer<T>>(column), cell, vector => vector.DenseValues());

    private static Func<string> Reader<T>(ValueGetter<T> getter, T[] cell, Func<T, object> unpack) => () =>
    {
        getter(ref cell[0]);
        return Text(unpack(cell[0]));
    };
}
