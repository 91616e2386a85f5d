using System.Globalization;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

/// <summary>Input columns that are copied to the output. Cells stay as written, except that numbers take the output's spelling.</summary>
internal sealed class CarriedColumns(DataFile file, IReadOnlyList<FileColumn> columns, OutputFormat format)
{
    // A double holds this many digits exactly.
    private const int MostDigits = 15;

    public string[] Header { get; } = [.. columns.Select(column => column.Name)];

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
        int[] numeric = [.. Enumerable.Range(0, columns.Count).Where(i => columns[i].Type is ColumnType.Number or ColumnType.Empty && ColumnChoice.Fault(file, columns[i], NumberDataViewType.Double) is null)];
        var numbers = new RowSubset(file.View([.. numeric.Select(i => (columns[i], columns[i].Name, (DataViewType)NumberDataViewType.Double))]), keep);
        using IEnumerator<object?[]> values = ViewRows.Read(numbers, [.. numbers.Schema]).GetEnumerator();
        long position = 0;
        foreach (FileRow row in file.Rows().Where(_ => keep(position++)))
        {
            object?[] cells = [.. places.Select(place => row.Cells[place] is { Length: > 0 } text ? text : null)];
            if (numeric.Length > 0 && values.MoveNext())
            {
                for (int n = 0; n < numeric.Length; n++)
                    cells[numeric[n]] = Number(row.Cells[places[numeric[n]]].Trim(), (double)values.Current[n]!);
            }

            yield return (row, cells);
        }
    }

    private object? Number(string written, double value)
    {
        if (double.IsNaN(value))
            return format == OutputFormat.Json ? null : written;

        bool isPlain = double.TryParse(written, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain) && plain == value;
        bool losesDigits = written.All(char.IsAsciiDigit) && written is { Length: > MostDigits } or ['0', _, ..];
        return isPlain && (format != OutputFormat.Json || losesDigits) ? written : value;
    }
}
