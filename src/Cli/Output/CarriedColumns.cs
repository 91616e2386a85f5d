using System.Globalization;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

/// <summary>
/// Input columns that are copied to the output.
/// Cells stay as written, except that numbers take the output's spelling, and Parquet takes values.
/// </summary>
internal sealed class CarriedColumns(DataFile file, IReadOnlyList<FileColumn> columns, OutputFormat format)
{
    /// <summary>The most digits that a decimal holds.</summary>
    private const int DecimalDigits = 29;

    // The type that each column is read as, or null where its cells are only copied.
    private readonly DataViewType?[] _readAs = [.. columns.Select(column => ReadAs(file, column, format))];

    public string[] Header { get; } = [.. columns.Select(column => column.Name)];

    /// <summary>The type of each column's cells in Parquet.</summary>
    public IEnumerable<Type> Types => columns.Zip(_readAs, (column, type) => type switch
    {
        _ when column.FitsInt64 => typeof(long),
        TextDataViewType or null => typeof(string),
        DateTimeDataViewType => column.TimeType,
        _ => column.Type == ColumnType.Boolean ? typeof(bool) : type.RawType,
    });

    /// <summary>Where each of these columns is among a row's cells.</summary>
    public static int[] Places(DataFile file, IEnumerable<FileColumn> columns)
    {
        var places = file.Columns.Index().ToDictionary(column => column.Item, column => column.Index);
        return [.. columns.Select(column => places[column])];
    }

    /// <summary>Streams the rows whose positions pass a test, each with its copied cells.</summary>
    public IEnumerable<(FileRow Row, object?[] Cells)> Rows(Func<long, bool> keep)
    {
        int[] places = Places(file, columns);
        int[] read = [.. Enumerable.Range(0, columns.Count).Where(i => _readAs[i] is not null)];
        var view = new RowSubset(file.View([.. read.Select(i => (columns[i], columns[i].Name, _readAs[i]!))]), keep);

        using IEnumerator<object?[]> values = ViewRows.Read(view, [.. view.Schema]).GetEnumerator();
        long position = -1;
        foreach (FileRow row in file.Rows(places))
        {
            position++;
            if (!keep(position))
                continue;

            object?[] cells = [.. places.Select(place => row.Cells[place] is { Length: > 0 } text ? text : null)];
            if (read.Length > 0 && values.MoveNext())
            {
                foreach (var (i, value) in read.Zip(values.Current))
                {
                    string written = row.Cells[places[i]];
                    cells[i] = format == OutputFormat.Parquet ? Value(columns[i], written, value) : Number(written.Trim(), (double)value!);
                }
            }

            yield return (row, cells);
        }
    }

    private static DataViewType? ReadAs(DataFile file, FileColumn column, OutputFormat format)
    {
        DataViewType? Readable(DataViewType type) => ColumnChoice.Fault(file, column, type) is null ? type : null;
        if (format != OutputFormat.Parquet)
            return column.Type is ColumnType.Number or ColumnType.Empty ? Readable(NumberDataViewType.Double) : null;
        if (column.FitsInt64)
            return NumberDataViewType.Double;
        return (column.NeedsText ? null : Readable(DataFile.TypeOf(column))) ?? TextDataViewType.Instance;
    }

    private static object? Value(FileColumn column, string written, object? value) => ResultWriter.Known(value) switch
    {
        null => null,
        _ when column.FitsInt64 => long.Parse(CellText.Tidy(written), CultureInfo.InvariantCulture),
        double flag when column.Type == ColumnType.Boolean => flag == 1,
        DateTime time when column.TimeType == typeof(DateOnly) => DateOnly.FromDateTime(time),
        DateTime time when column.TimeType == typeof(DateTimeOffset) => new DateTimeOffset(time.Ticks, TimeSpan.Zero),
        string => written,
        _ => value,
    };

    private object? Number(string written, double value)
    {
        if (double.IsNaN(value))
            return format == OutputFormat.Json ? null : written;
        // Most readers of JSON would round a long number, so it goes as text, as does a code with leading zeros.
        if (NumberText.LongDigits(written, value) is { } digits)
            return digits;
        bool isPlain = double.TryParse(written, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain) && plain == value;
        bool isCode = written is ['0', _, ..] && written.All(char.IsAsciiDigit);
        if (!isPlain)
            return value;
        if (format != OutputFormat.Json || isCode)
            return written;

        // A decimal keeps the digits after the point that a double would round off.
        bool isLong = written.Count(char.IsAsciiDigit) > NumberText.ExactDigits && written.Length <= DecimalDigits;
        const NumberStyles Fixed = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        return isLong && decimal.TryParse(written, Fixed, CultureInfo.InvariantCulture, out decimal exact) ? exact : value;
    }
}
