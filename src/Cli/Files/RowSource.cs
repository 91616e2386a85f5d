using System.IO.Compression;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary>A file's column names and rows of cells, before any cell is given a meaning.</summary>
internal abstract class RowSource(string path)
{
    public const int MostColumns = 50_000;

    /// <summary>So many of a file's first bytes are looked at, to tell its format and its encoding.</summary>
    private const int HeadLength = 1024;
    private const int BufferSize = 1 << 16;

    // Without this, a gzip file that was cut short reads as a shorter table.
    static RowSource() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    public string Path => path;

    public abstract IReadOnlyList<string> Names { get; }

    /// <summary>What <see cref="FileRow.Line"/> counts.</summary>
    public virtual string Unit => "line";

    /// <summary>Whether 1.234 has a decimal point unless the file shows otherwise.</summary>
    public virtual bool ExpectsPoint => true;

    /// <summary>Whether the file stores the column as values, which are then spelled in the invariant culture.</summary>
    public virtual bool IsTyped(int column) => false;

    /// <summary>Whether the file declares the column to be text.</summary>
    public virtual bool StoresText(int column) => false;

    /// <summary>Whether some of the column's cells, in the rows read so far, were stored as numbers among cells that may be text.</summary>
    public virtual bool StoresNumbers(int column) => false;

    /// <summary>Whether a column that is not asked for costs nothing to pass over.</summary>
    public virtual bool SkipsColumns => false;

    /// <summary>What the user should know about how the file was read.</summary>
    public abstract IEnumerable<string> Notices();

    /// <summary>The rows, with a cell for every column. A source that <see cref="SkipsColumns"/> fills only the given ones.</summary>
    public abstract IEnumerable<FileRow> Rows(IReadOnlyList<int> columns);

    /// <summary>Points a message at a cell.</summary>
    public string Place(int column, Cell cell) => $"'{path}', {Unit} {cell.Line}, column {CellText.Quote(Names[column])}: {CellText.Quote(cell.Text)}";

    /// <summary>Chooses a reader by the file's first bytes, since names such as "export.csv" often mislead.</summary>
    public static RowSource Open(string path, ReadOptions options)
    {
        if (Directory.Exists(path))
            throw new InputException($"'{path}' is a folder. Give a CSV, TSV, Excel or Parquet file.");
        if (!File.Exists(path))
            throw new InputException($"There is no file '{path}'.");

        byte[] head = new byte[HeadLength];
        using Stream stream = OpenBytes(path);
        ReadOnlySpan<byte> start = head.AsSpan(0, stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        bool isWorkbook = FileSignature.IsZip(start) && stream.CanSeek && HoldsWorkbook(stream);
        if (options.Sheet is not null && !isWorkbook && !options.MayLackSheets)
            throw new InputException($"--sheet is '{options.Sheet}', but '{path}' is not a workbook. Leave the option out.");
        if (FileSignature.IsParquet(start))
            return stream is GZipStream ? throw new InputException($"'{path}' is a gzipped Parquet file. Unzip it first.") : new ParquetSource(path);

        if (isWorkbook)
            return new WorkbookSource(path, options);

        if (FileSignature.Refusal(start) is { } refusal)
            throw new InputException($"'{path}' is {refusal}.");
        return new DelimitedSource(path, options, options.Encoding ?? CheckedText.Detect(start));
    }

    /// <summary>The file's bytes, unzipped if they are gzipped.</summary>
    public static Stream OpenBytes(string path)
    {
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, BufferSize);
        if (!file.CanSeek)
        {
            file.Dispose();
            throw new InputException($"'{path}' is a pipe, and the data must be read more than once. Save it to a file first.");
        }

        bool zipped = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
        file.Position = 0;
        return zipped ? new GZipStream(file, CompressionMode.Decompress) : file;
    }

    /// <summary>Tidies the names in a header, and makes one up where a column has none.</summary>
    protected string[] ColumnNames(IReadOnlyList<string> header)
    {
        if (header.Count > MostColumns)
            throw TooManyColumns(path);

        string[] names = [.. header.Select((name, i) => CellText.Name(name) is { Length: > 0 } tidy ? tidy : CellText.Unnamed(i))];
        var seen = new Dictionary<string, int>();
        for (int i = 0; i < names.Length; i++)
        {
            if (!seen.TryAdd(names[i], i))
            {
                throw new InputException($"'{path}': columns {seen[names[i]] + 1} and {i + 1} are both named {CellText.Quote(names[i])}. "
                    + "Rename one, or give --header-line if that line is not the header.");
            }
        }

        return names;
    }

    protected string[] EmptyCells()
    {
        string[] cells = new string[Names.Count];
        Array.Fill(cells, "");
        return cells;
    }

    /// <summary>Holds a row that was not read as text to the same limit on its length.</summary>
    protected FileRow Checked(FileRow row)
    {
        long length = 0;
        foreach (string cell in row.Cells)
            length += cell.Length;
        if (length <= CheckedText.LongestRow)
            return row;
        throw new InputException(Invariant($"'{path}', {Unit} {row.Line}: the row is longer than the limit of {CheckedText.LongestRow:N0} characters. ")
            + "Save the table without its longest columns.");
    }

    public static InputException TooManyColumns(string path) =>
        new(Invariant($"'{path}' has more than {MostColumns:N0} columns, which is the limit. Save only the columns that you need."));

    private static bool HoldsWorkbook(Stream stream)
    {
        try
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            return archive.Entries.Any(entry => entry.FullName.EndsWith("workbook.xml", StringComparison.OrdinalIgnoreCase));
        }
        catch (InvalidDataException)
        {
            // It may be a workbook that was cut short, which its own reader will say.
            return true;
        }
    }
}
