using ParquetSharp;

namespace MLNet.TreeFlow.Cli;

/// <summary>A Parquet file, read a batch of rows at a time, and only in the columns that are asked for.</summary>
internal sealed class ParquetSource : RowSource
{
    // The file's leaf column behind each name.
    private readonly int[] _leaves;
    private readonly bool[] _isTyped;
    private readonly string[] _lists;

    public ParquetSource(string path)
        : base(path)
    {
        using ParquetFileReader file = OpenFile();
        ColumnDescriptor[] columns = Guarded(() => Enumerable.Range(0, file.FileMetaData.NumColumns).Select(file.FileMetaData.Schema.Column).ToArray());
        _leaves = [.. Enumerable.Range(0, columns.Length).Where(leaf => columns[leaf].MaxRepetitionLevel == 0)];
        _lists = [.. columns.Where(column => column.MaxRepetitionLevel > 0).Select(column => column.Path.ToDotVector()[0]).Distinct()];
        if (_leaves.Length == 0)
            throw new InputException($"'{path}' holds only lists and maps. Save their values as separate columns.");
        Names = ColumnNames([.. _leaves.Select(leaf => columns[leaf].Path.ToDotString())]);
        _isTyped = [.. _leaves.Select(leaf => !ParquetCells.IsText(columns[leaf]))];
    }

    public override IReadOnlyList<string> Names { get; }

    public override string Unit => "row";

    public override bool SkipsColumns => true;

    public override bool IsTyped(int column) => _isTyped[column];

    public override bool StoresText(int column) => !_isTyped[column];

    public override IEnumerable<string> Notices() => _lists.Select(name => $"'{Path}': column {CellText.Quote(name)} holds lists, and is not read.");

    public override IEnumerable<FileRow> Rows(IReadOnlyList<int> columns)
    {
        using ParquetFileReader file = OpenFile();
        long line = 0;
        for (int index = 0; index < file.FileMetaData.NumRowGroups; index++)
        {
            using RowGroupReader group = Guarded(() => file.RowGroup(index));
            foreach (string[] cells in RowsOf(group, columns))
            {
                line++;
                yield return Checked(new(line, cells));
            }
        }
    }

    private IEnumerable<string[]> RowsOf(RowGroupReader group, IReadOnlyList<int> columns)
    {
        // A batch of a wide file has fewer rows, so that its cells take about the same memory.
        const int MostRows = 1024;
        const int MostCells = 1 << 18;
        int batch = Math.Clamp(MostCells / Names.Count, 1, MostRows);

        long rowCount = group.MetaData.NumRows;
        List<ParquetCells> readers = [];
        try
        {
            foreach (int column in columns.Where(_ => rowCount > 0))
                readers.Add(Guarded(() => ParquetCells.Open(group, _leaves[column], batch), column));
            for (long done = 0; done < rowCount; done += batch)
            {
                string[][] rows = [.. Enumerable.Range(0, (int)Math.Min(batch, rowCount - done)).Select(_ => EmptyCells())];
                foreach (var (column, reader) in columns.Zip(readers))
                    Guarded(() => reader.Fill(rows, column), column);
                foreach (string[] cells in rows)
                    yield return cells;
            }
        }
        finally
        {
            readers.ForEach(reader => reader.Dispose());
        }
    }

    private ParquetFileReader OpenFile() => Guarded(() =>
    {
        using ReaderProperties properties = ReaderProperties.GetDefaultReaderProperties();
        properties.EnablePageChecksumVerification();
        properties.EnableBufferedStream();
        return new ParquetFileReader(Path, properties);
    });

    // A damaged file can make the library throw nearly anything.
    private T Guarded<T>(Func<T> read, int? column = null)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is not InputException)
        {
            string cause = ParquetCells.Cause(e);
            throw new InputException(column is { } at
                ? $"'{Path}', column {CellText.Quote(Names[at])} cannot be read as Parquet ({cause}). "
                    + "Write the file again, or leave the column out with --ignore."
                : $"'{Path}' cannot be read as Parquet ({cause}). Write it again, or save it as CSV.", e);
        }
    }
}
