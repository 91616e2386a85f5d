using System.Reflection;
using System.Text;
using System.Text.Unicode;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace MLNet.TreeFlow.Cli;

/// <summary>A Parquet file, read one row group at a time.</summary>
internal sealed class ParquetSource : RowSource
{
    private static readonly MethodInfo UnpackMethod = typeof(ParquetSource).GetMethod(nameof(Unpack), BindingFlags.NonPublic | BindingFlags.Static)!;

    private readonly DataField[] _fields;
    private readonly string[] _lists;

    public ParquetSource(string path)
        : base(path)
    {
        DataField[] fields = Guarded(() => ParquetReader.ReadSchemaAsync(path).GetAwaiter().GetResult().GetDataFields());
        _fields = [.. fields.Where(field => field.MaxRepetitionLevel == 0)];
        _lists = [.. fields.Where(field => field.MaxRepetitionLevel > 0).Select(field => field.Path.ToList()[0]).Distinct()];
        if (_fields.Length == 0)
            throw new InputException($"'{path}' holds only lists and maps. Save their values as separate columns.");
        Names = ColumnNames([.. _fields.Select(field => string.Join('.', field.Path.ToList()))]);
    }

    public override IReadOnlyList<string> Names { get; }

    public override string Unit => "row";

    public override bool IsTyped(int column) => _fields[column].ClrType != typeof(string) && _fields[column].ClrType != typeof(ReadOnlyMemory<char>);

    public override IEnumerable<string> Notices() => _lists.Select(name => $"'{Path}': column {CellText.Quote(name)} holds lists, and is not read.");

    public override IEnumerable<FileRow> Rows()
    {
        using Stream stream = OpenBytes(Path);
        ParquetReader reader = Guarded(() => ParquetReader.CreateAsync(stream).GetAwaiter().GetResult());
        long line = 0;
        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = Guarded(() => reader.OpenRowGroupReader(index));
            if (group.RowCount == 0)
                continue;

            Func<int, string>[] columns = Guarded(() => Array.ConvertAll(_fields, field => Read(group, field)));
            for (int row = 0; row < group.RowCount; row++)
                yield return new(++line, Array.ConvertAll(columns, column => column(row)));
        }
    }

    private static Func<int, string> Read(ParquetRowGroupReader group, DataField field)
    {
        using RawColumnData data = group.ReadRawColumnDataBaseAsync(field).AsTask().GetAwaiter().GetResult();
        object[] arguments = [data, field, checked((int)group.RowCount)];
        return (Func<int, string>)UnpackMethod.MakeGenericMethod(data.GetType().GenericTypeArguments).Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null)!;
    }

    /// <summary>Spreads the stored values, which have no gaps, over their rows.</summary>
    private static Func<int, string> Unpack<T>(RawColumnData<T> data, DataField field, int rows)
        where T : struct
    {
        var values = new T?[rows];
        for (int row = 0, stored = 0; row < rows; row++)
        {
            if (field.MaxDefinitionLevel == 0 || data.DefinitionLevels[row] == field.MaxDefinitionLevel)
                values[row] = data.Values[stored++];
        }

        return row => values[row] is ReadOnlyMemory<byte> bytes ? Spell(bytes.Span) : CsvOutput.Spell(values[row]);
    }

    // Older writers store text as plain bytes.
    private static string Spell(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) && !bytes.ContainsAnyInRange((byte)0, (byte)8) ? Encoding.UTF8.GetString(bytes) : "0x" + Convert.ToHexString(bytes);

    // A damaged file can make the library throw nearly anything.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is not InputException)
        {
            throw new InputException($"'{Path}' cannot be read as Parquet ({e.Message}). Write it again, or save it as CSV.", e);
        }
    }
}
