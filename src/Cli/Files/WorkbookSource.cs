using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace MLNet.TreeFlow.Cli;

/// <summary>One sheet of an Excel workbook. A formula is read as the value that was saved with it.</summary>
internal sealed class WorkbookSource : RowSource
{
    /// <summary>Excel's day 0, on which it puts a time of day that has no date.</summary>
    private static readonly DateTime NoDate = new(1899, 12, 31);

    private readonly ReadOptions _options;
    private readonly string[] _filledSheets;
    private readonly string _sheet;
    private readonly Header _header;
    private readonly int _margin;
    private readonly Dictionary<(int Row, int Column), string> _failed;
    private readonly string? _uncalculated;
    private readonly HashSet<int> _withNumbers = [];

    // The reader asks for a code page even where the format has none.
    static WorkbookSource() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public WorkbookSource(string path, ReadOptions options)
        : base(path)
    {
        _options = options;
        (string Name, bool IsShown)[] sheets = Guarded(Sheets);
        _filledSheets = [.. sheets.Where(sheet => sheet.IsShown).Select(sheet => sheet.Name)];
        _sheet = Choose([.. sheets.Select(sheet => sheet.Name)]);
        (_failed, _uncalculated) = Guarded(() => FailedCells.Find(path, _sheet));

        List<FileRow> sample = Layout.Sample(Records());
        // A table need not start in column A.
        _margin = sample.Select(row => Array.FindIndex(row.Cells, cell => !string.IsNullOrWhiteSpace(cell))).DefaultIfEmpty().Min();
        _header = Header.Find(path, Unit, [.. sample.Select(row => row with { Cells = row.Cells[_margin..] })], options.HeaderLine, ',');
        Names = ColumnNames(_header.Cells);
    }

    public override IReadOnlyList<string> Names { get; }

    public override string Unit => "row";

    public override bool StoresNumbers(int column) => _withNumbers.Contains(_margin + column);

    public override IEnumerable<string> Notices()
    {
        if (_options.Sheet is null && _filledSheets.Length > 1)
            yield return $"'{Path}' has the sheets {ColumnChoice.List(_filledSheets)}, and '{_sheet}' is read. To read another, give --sheet.";
        if (_uncalculated is not null)
        {
            yield return $"'{Path}': formulas such as that in {_uncalculated} were saved with no value, and are read as missing. "
                + "Open the workbook in a spreadsheet and save it again.";
        }

        if (_header.Notice is { } notice)
            yield return notice;
    }

    public override IEnumerable<FileRow> Rows(IReadOnlyList<int> columns)
    {
        foreach (FileRow row in Records().Where(row => row.Line > _header.Line))
        {
            string[] cells = EmptyCells();
            for (int at = 0; at < row.Cells.Length; at++)
            {
                if (at >= _margin && at < _margin + cells.Length)
                {
                    cells[at - _margin] = row.Cells[at];
                }
                else if (!string.IsNullOrWhiteSpace(row.Cells[at]))
                {
                    throw new InputException($"'{Path}', row {row.Line}: {CellText.Quote(row.Cells[at])} lies beside the table, under no column name. "
                        + "Remove it, or name its column.");
                }
            }

            yield return Checked(row with { Cells = cells });
        }
    }

    /// <summary>Each sheet's name, and whether it is visible and has cells.</summary>
    private (string Name, bool IsShown)[] Sheets()
    {
        using IExcelDataReader book = OpenBook();
        List<(string, bool)> sheets = [];
        for (int index = 0; index < book.ResultsCount; index++, book.NextResult())
            sheets.Add((book.Name, book.VisibleState == "visible" && book.FieldCount > 0));
        return [.. sheets];
    }

    private string Choose(string[] sheets)
    {
        string? Named(string? name) => Array.Find(sheets, sheet => sheet.Trim().Equals(name?.Trim(), StringComparison.OrdinalIgnoreCase));
        if (_options.Sheet is not { } wanted)
            return Named(_options.Usual?.Sheet) ?? _filledSheets.FirstOrDefault() ?? throw new InputException($"'{Path}' is empty.");
        string? numbered = int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? sheets.ElementAtOrDefault(number - 1) : null;
        return Named(wanted) ?? numbered
            ?? throw new InputException($"--sheet is '{wanted}', but '{Path}' has no such sheet. Choose from {ColumnChoice.List(sheets)}.");
    }

    /// <summary>The sheet's rows that are not empty.</summary>
    private IEnumerable<FileRow> Records()
    {
        using IExcelDataReader book = Guarded(OpenBook);
        while (book.Name != _sheet)
        {
            if (!Guarded(book.NextResult))
                throw DataFile.Changed(Path);
        }

        // Cells that are merged down a column show one value for all their rows, which only the first of them holds.
        ILookup<int, CellRange> merged = (book.MergeCells ?? []).ToLookup(range => range.FromRow);
        var above = new (string Cell, int LastRow)[book.FieldCount];
        for (int row = 0; Guarded(book.Read); row++)
        {
            string[] cells = [.. Enumerable.Range(0, book.FieldCount).Select(column => _failed.GetValueOrDefault((row, column)) ?? Spell(book, column))];
            if (Array.TrueForAll(cells, string.IsNullOrWhiteSpace))
                continue;
            foreach (CellRange range in merged[row].Where(range => range.FromColumn < cells.Length))
                above[range.FromColumn] = (cells[range.FromColumn], range.ToRow);
            for (int column = 0; column < cells.Length; column++)
                cells[column] = above[column].Cell is { } shown && row <= above[column].LastRow ? shown : cells[column];
            if (row + 1 >= (_options.HeaderLine ?? 0))
                yield return new(row + 1, cells);
        }
    }

    private string Spell(IExcelDataReader book, int column)
    {
        switch (book.GetValue(column))
        {
            case double code when double.IsInteger(code) && FormatOfZeros(book, column) is { } zeros:
                return code.ToString(zeros, CultureInfo.InvariantCulture);
            case TimeSpan span:
                return CsvOutput.Spell(TimeSpan.FromMilliseconds((long)Math.Round(span.TotalMilliseconds)));
            case double number:
                _withNumbers.Add(column);
                return CsvOutput.Spell(number).Replace('.', _options.Decimal ?? '.');
            case DateTime time when time.Date <= NoDate:
                return CsvOutput.Spell(time.TimeOfDay);
            case var value:
                return CsvOutput.Spell(value);
        }
    }

    /// <summary>A cell's format, if it is all zeros. Such a format shows a code, such as a postcode, with its leading ones.</summary>
    private static string? FormatOfZeros(IExcelDataReader book, int column) =>
        book.GetNumberFormatString(column) is ['0', '0', ..] format && !format.AsSpan().ContainsAnyExcept('0') ? format : null;

    private IExcelDataReader OpenBook()
    {
        Stream stream = OpenBytes(Path);
        try
        {
            return ExcelReaderFactory.CreateOpenXmlReader(stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    // A damaged file can make the library throw nearly anything.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is not InputException)
        {
            throw new InputException(
                $"'{Path}' cannot be read as a workbook ({e.Message.TrimEnd('.')}). Save the sheet as CSV, or save the workbook again.", e);
        }
    }
}
