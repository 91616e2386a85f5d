using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

/// <summary>Some columns of a seeded, uniform sample of a view's rows, so that a report takes bounded memory.</summary>
internal sealed class RowSample
{
    public const int Capacity = 20_000;

    private readonly string[] _names;
    private readonly ReportValue[][] _rows;

    /// <summary>Reads, in one pass, those of the named columns that can be drawn.</summary>
    public RowSample(IDataView data, IEnumerable<string> names)
    {
        _names = [.. names.Distinct().Where(name => ReportValue.CanRead(data, name))];
        using DataViewRowCursor cursor = data.GetRowCursor(_names.Select(name => data.Schema[name]));
        Func<ReportValue>[] readers = [.. _names.Select(name => ReportValue.Reader(cursor, name))];
        (_rows, TotalCount) = Take(cursor.MoveNext, () => Array.ConvertAll(readers, read => read()), Capacity);
    }

    /// <summary>The number of rows in the view.</summary>
    public long TotalCount { get; }

    /// <summary>The number of rows kept.</summary>
    public int Count => _rows.Length;

    /// <summary>A column's values. The rows are in random order, so the first few are a fair sample too.</summary>
    public ReportValue[] this[string name]
    {
        get
        {
            int column = Array.IndexOf(_names, name);
            return Array.ConvertAll(_rows, row => row[column]);
        }
    }

    /// <summary>A shuffled reservoir sample, and the number of rows offered. Only a row that enters the reservoir is read.</summary>
    public static (T[] Kept, long Count) Take<T>(Func<bool> moveNext, Func<T> read, int capacity)
    {
        var random = new Random(1);
        var reservoir = new List<T>();
        long count = 0;
        for (; moveNext(); count++)
        {
            if (count < capacity)
                reservoir.Add(read());
            else if (random.NextInt64(count + 1) is var place && place < capacity)
                reservoir[(int)place] = read();
        }

        T[] kept = [.. reservoir];
        random.Shuffle(kept);
        return (kept, count);
    }

    /// <summary>A column's getter as a function. A vector's storage is reused by the next call.</summary>
    public static Func<T> Getter<T>(DataViewRow row, DataViewSchema.Column column)
    {
        ValueGetter<T> getter = row.GetGetter<T>(column);
        T value = default!;
        return () =>
        {
            getter(ref value);
            return value;
        };
    }

    public bool Has(string name) => _names.Contains(name);
}
