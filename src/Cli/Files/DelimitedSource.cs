using System.Text;

namespace MLNet.TreeFlow.Cli;

/// <summary>A CSV or TSV file.</summary>
internal sealed class DelimitedSource : RowSource
{
    private readonly Encoding? _encoding;
    private readonly char _delimiter;
    private readonly long _headerLine;
    private readonly bool _skipsTitle;

    public DelimitedSource(string path, ReadOptions options, Encoding? encoding)
        : base(path)
    {
        _encoding = encoding;
        (_delimiter, List<FileRow> sample) = Layout.Split(options.Delimiter, delimiter => RecordReader.Read(path, encoding, delimiter, options.HeaderLine ?? 0, strict: false));
        if (options.HeaderLine > 0 && (sample.Count == 0 || sample[0].Line != options.HeaderLine))
            throw new InputException($"--header-line is {options.HeaderLine}, but '{path}' has no column names on that line.");
        if (sample.Count == 0)
            throw new InputException($"'{path}' is empty.");
        if (sample.Exists(row => Layout.Width(row) > MostColumns))
            throw TooManyColumns(path);

        int index = options.HeaderLine is null ? Layout.FindHeader(sample) : 0;
        FileRow header = sample[index];
        if (options.HeaderLine is null && Layout.IsData(sample, index))
        {
            throw new InputException(
                $"'{path}', line {header.Line}: {CellText.Quote(string.Join(_delimiter, header.Cells))} looks like data, not column names. Give --header-line 0 if the file has no header, or the header's line"
                + (index == 1 && _delimiter == ',' ? ". For one column with decimal commas, give --delimiter semicolon." : "."));
        }

        // A delimiter at the end of every line does not make a column.
        int width = Math.Clamp(sample.Skip(index).Max(Layout.Width), 1, header.Cells.Length);
        _headerLine = options.HeaderLine ?? header.Line;
        _skipsTitle = index > 0;
        Names = ColumnNames(_headerLine == 0 ? [.. Enumerable.Repeat("", width)] : header.Cells[..width]);
    }

    public override IReadOnlyList<string> Names { get; }

    public override bool ExpectsPoint => _delimiter == ',';

    /// <summary>Whether the file was not UTF-8 and nothing says what it is.</summary>
    public bool AssumesEncoding { get; init; }

    public override IEnumerable<string> Notices()
    {
        if (_skipsTitle)
            yield return $"'{Path}': line {_headerLine} is taken as the header, and the text above it is skipped. If that is wrong, give --header-line.";
        if (!AssumesEncoding)
            yield break;

        foreach (FileRow row in RecordReader.Read(Path, _encoding, _delimiter, 0, strict: false))
        {
            int column = Array.FindIndex(row.Cells, cell => !Ascii.IsValid(cell));
            if (column >= 0)
            {
                string name = CellText.Quote(Names[Math.Min(column, Names.Count - 1)]);
                yield return $"'{Path}' is not UTF-8, so it is read as Windows-1252: line {row.Line}, column {name} is then {CellText.Quote(row.Cells[column])}. If that is wrong, give --encoding.";
                yield break;
            }
        }
    }

    public override IEnumerable<FileRow> Rows()
    {
        int width = Names.Count;
        foreach (FileRow row in RecordReader.Read(Path, _encoding, _delimiter, _headerLine, strict: true))
        {
            if (row.Line == _headerLine)
                continue;
            if (row.Cells.Length < width || (row.Cells.Length > width && Layout.Width(row) > width))
            {
                string mend = row.Cells.Length < width ? "Complete or remove the line" : "Put quotation marks round a cell that holds the delimiter";
                throw new InputException(
                    $"'{Path}', line {row.Line}: {CellText.Quote(string.Join(_delimiter, row.Cells))} has {row.Cells.Length} {(row.Cells.Length == 1 ? "cell" : "cells")}, but the header has {width}. {mend}, or check --delimiter and --header-line.");
            }

            yield return row.Cells.Length == width ? row : row with { Cells = row.Cells[..width] };
        }
    }
}
