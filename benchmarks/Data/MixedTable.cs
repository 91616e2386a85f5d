using System.Globalization;
using System.IO.Compression;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.VisualBasic.FileIO;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>A CSV file of numbers, ISO times and text, whose last fifth is held out.</summary>
internal sealed record MixedTable(string[] Names, DataKind[] Kinds, string[][] Rows)
{
    public MixedTable Training => this with { Rows = Rows[..^(Rows.Length / 5)] };

    public MixedTable HeldOut => this with { Rows = Rows[^(Rows.Length / 5)..] };

    /// <summary>Reads a file, gzipped or not.</summary>
    public static MixedTable Read(string path)
    {
        using var file = File.OpenRead(path);
        using var parser = new TextFieldParser(path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file);
        parser.SetDelimiters(",");
        string[] names = parser.ReadFields()!;
        List<string[]> rows = [];
        while (parser.ReadFields() is { } fields)
            rows.Add(fields);
        return new(names, [.. names.Select((_, j) => KindOf([.. rows.Select(row => row[j]).Where(cell => cell.Length > 0)]))], [.. rows]);
    }

    /// <summary>Writes a view of numbers, times and text as a CSV file.</summary>
    public static void Write(IDataView view, string path)
    {
        string[][] columns = [.. view.Schema.Select(column => Cells(view, column).ToArray())];
        IEnumerable<string> lines = columns[0].Select((_, row) => string.Join(',', columns.Select(cells => Quote(cells[row]))));
        File.WriteAllLines(path, lines.Prepend(string.Join(',', view.Schema.Select(column => column.Name))));
    }

    /// <summary>The rows as a view that is already in memory, so that reading them is not timed.</summary>
    public IDataView Load(MLContext ml, DataKind numberKind = DataKind.Double)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllLines(path, Rows.Select(row => string.Join(',', row.Select(Quote))));
            TextLoader.Column[] columns = [.. Names.Select((name, j) => new TextLoader.Column(name, Kinds[j] == DataKind.Double ? numberKind : Kinds[j], j))];
            var options = new TextLoader.Options { Columns = columns, Separators = [','], AllowQuoting = true, MissingRealsAsNaNs = true };
            IDataView view = ml.Data.Cache(ml.Data.LoadFromTextFile(path, options), Names);
            using DataViewRowCursor cursor = view.GetRowCursor(view.Schema);
            while (cursor.MoveNext())
                continue;
            return view;
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static DataKind KindOf(string[] cells)
    {
        if (cells.All(cell => double.TryParse(cell, CultureInfo.InvariantCulture, out _)))
            return DataKind.Double;
        return cells.All(cell => cell is [_, _, _, _, '-', ..] && DateTime.TryParse(cell, CultureInfo.InvariantCulture, out _)) ? DataKind.DateTime : DataKind.String;
    }

    private static string Quote(string cell) => cell.AsSpan().ContainsAny(',', '"') ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;

    private static IEnumerable<string> Cells(IDataView view, DataViewSchema.Column column) => column.Type switch
    {
        TextDataViewType => view.GetColumn<string>(column),
        DateTimeDataViewType => view.GetColumn<DateTime>(column).Select(time => time.ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture)),
        _ => view.GetColumn<double>(column).Select(value => double.IsNaN(value) ? "" : value.ToString(CultureInfo.InvariantCulture)),
    };
}
