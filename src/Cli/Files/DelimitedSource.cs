using System.Text;

namespace MLNet.TreeFlow.Cli;

/// <summary>A CSV or TSV file.</summary>
internal sealed class DelimitedSource : RowSource
{
    private readonly Encoding? _encoding;
    private readonly char _delimiter;
    private readonly Header _header;

    public DelimitedSource(string path, ReadOptions options, Encoding? encoding)
        : base(path)
    {
        _encoding = encoding;
        IEnumerable<FileRow> Records(char delimiter) => RecordReader.Read(path, encoding, delimiter, options.HeaderLine ?? 0, strict: false);
        (_delimiter, List<FileRow> sample) = Layout.Split(options.Delimiter, Records);
        _header = Header.Find(path, Unit, sample, options.HeaderLine, _delimiter);
        Names = ColumnNames(_header.Cells);
    }

    public override IReadOnlyList<string> Names { get; }

    public override bool ExpectsPoint => _delimiter == ',';

    /// <summary>Whether the file was not UTF-8 and nothing says what it is.</summary>
    public bool AssumesEncoding { get; init; }

    public override IEnumerable<string> Notices()
    {
        if (_header.Notice is { } notice)
            yield return notice;
        if (!AssumesEncoding)
            yield break;

        foreach (FileRow row in RecordReader.Read(Path, _encoding, _delimiter, 0, strict: false))
        {
            int column = Array.FindIndex(row.Cells, cell => !Ascii.IsValid(cell));
            if (column >= 0)
            {
                string name = CellText.Quote(Names[Math.Min(column, Names.Count - 1)]);
                yield return $"'{Path}' is not UTF-8, so it is read as Windows-1252: "
                    + $"line {row.Line}, column {name} is then {CellText.Quote(row.Cells[column])}. If that is wrong, give --encoding.";
                yield break;
            }
        }
    }

    public override IEnumerable<FileRow> Rows(IReadOnlyList<int> columns)
    {
        int width = Names.Count;
        foreach (FileRow row in RecordReader.Read(Path, _encoding, _delimiter, _header.Line, strict: true))
        {
            if (row.Line == _header.Line)
                continue;
            if (row.Cells.Length < width || (row.Cells.Length > width && Layout.Width(row) > width))
            {
                string mend = row.Cells.Length < width ? "Complete or remove the line" : "Put quotation marks round a cell that holds the delimiter";
                string text = CellText.Quote(string.Join(_delimiter, row.Cells));
                string cells = row.Cells.Length == 1 ? "cell" : "cells";
                throw new InputException($"'{Path}', line {row.Line}: {text} has {row.Cells.Length} {cells}, but the header has {width}. "
                    + $"{mend}, or check --delimiter and --header-line.");
            }

            yield return row.Cells.Length == width ? row : row with { Cells = row.Cells[..width] };
        }
    }
}
