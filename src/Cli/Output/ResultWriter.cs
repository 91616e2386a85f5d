using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using Spectre.Console;

namespace MLNet.TreeFlow.Cli;

/// <summary>Writes rows in one of the output formats, holding at most a page of them. A cell is text, a number, a Boolean, a time or null.</summary>
internal sealed class ResultWriter(TextWriter writer, OutputFormat format, int? screenWidth = null)
{
    private const int RowsPerPage = 500;

    // Beyond this many columns, squeezing a table into the screen leaves nothing to read.
    private const int MostWrappedColumns = 7;

    // A width that no table reaches, so that none of its cells is wrapped.
    private const int UnlimitedWidth = 1 << 24;

    private static readonly JsonSerializerOptions Compact = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
    private static readonly JsonSerializerOptions Indented = new(Compact) { WriteIndented = true };

    public OutputFormat Format => format;

    /// <summary>A value as a person would read it: numbers to four digits, and nothing for a missing one.</summary>
    public static string Brief(object? value) => Known(value) switch
    {
        null => "",
        bool flag => flag ? "yes" : "no",
        float number => Brief((double)number),
        double number => number.ToString(Math.Abs(number) is >= 1000 and < 1e15 ? "F0" : "G4", CultureInfo.InvariantCulture),
        var other => CsvOutput.Spell(other),
    };

    /// <summary>A value that JSON can hold: null for a missing one, and text for an infinity.</summary>
    public static object? ForJson(object? value) => Known(value) switch
    {
        float number when float.IsInfinity(number) => Brief(number),
        double number when double.IsInfinity(number) => Brief(number),
        var other => other,
    };

    public void WriteRows(IReadOnlyList<string> header, IEnumerable<object?[]> rows)
    {
        if (format == OutputFormat.Table)
            WriteTable(header, rows);
        else if (format == OutputFormat.Csv)
            WriteCsv(header, rows);
        else
            WriteJsonArray(header, rows);

        writer.Flush();
    }

    public void WriteJson(object document)
    {
        writer.WriteLine(Serialize(document, Indented));
        writer.Flush();
    }

    /// <summary>Adds a sentence below a table. The other formats hold data alone.</summary>
    public void WriteSummary(string sentence)
    {
        if (format == OutputFormat.Table)
            writer.WriteLine(Terminal.Printable(sentence));

        writer.Flush();
    }

    /// <summary>The value, or null if it stands for a missing one.</summary>
    public static object? Known(object? value) => value is double.NaN or float.NaN or DateTime { Ticks: 0 } or TimeSpan { Ticks: long.MinValue } ? null : value;

    // The relaxed encoder lets changes of direction through. Their spelled-out form is a JSON escape too.
    private static string Serialize(object value, JsonSerializerOptions options) =>
        string.Join(options.NewLine, JsonSerializer.Serialize(value, options).Split(options.NewLine).Select(Terminal.Printable));

    private void WriteCsv(IReadOnlyList<string> header, IEnumerable<object?[]> rows)
    {
        var csv = new CsvOutput(writer);
        foreach (object?[] row in rows.Prepend([.. header]))
            csv.WriteRow(row.Select(cell => screenWidth is not null && cell is string text ? Terminal.Printable(text) : cell));
    }

    private void WriteJsonArray(IReadOnlyList<string> header, IEnumerable<object?[]> rows)
    {
        var record = new OrderedDictionary<string, object?>();
        string separator = "";
        writer.Write('[');
        foreach (object?[] row in rows)
        {
            for (int i = 0; i < header.Count; i++)
                record[header[i]] = ForJson(row[i]);

            writer.WriteLine(separator);
            writer.Write(Serialize(record, Compact));
            separator = ",";
        }

        writer.WriteLine();
        writer.WriteLine(']');
    }

    private void WriteTable(IReadOnlyList<string> header, IEnumerable<object?[]> rows)
    {
        IAnsiConsole console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Enrichment = new() { UseDefaultEnrichers = false },
        });
        console.Profile.Width = screenWidth is { } width && header.Count <= MostWrappedColumns ? width : UnlimitedWidth;
        foreach (object?[][] page in rows.Chunk(RowsPerPage).DefaultIfEmpty([]))
        {
            // Text, unlike a string, is never read as markup.
            Table table = new Table().Border(TableBorder.Rounded);
            foreach (var (i, name) in header.Index())
            {
                bool hasNumbers = page.Any(row => row[i] is float or double or int or long);
                table.AddColumn(new TableColumn(new Text(Terminal.Printable(name))) { Alignment = hasNumbers ? Justify.Right : Justify.Left });
            }

            foreach (object?[] row in page)
                table.AddRow(row.Select(cell => new Text(Terminal.Printable(Brief(cell)))));

            console.Write(table);
        }
    }
}
