using ParquetSharp;

namespace MLNet.TreeFlow.Cli;

/// <summary>Writes rows as Parquet, holding one row group at a time.</summary>
internal static class ParquetOutput
{
    private const int CellsPerGroup = 1 << 20;

    /// <param name="stream">Where the file goes.</param>
    /// <param name="header">The columns' names.</param>
    /// <param name="types">The type of each column's cells. Any that Parquet lacks, such as a duration, is written as text.</param>
    /// <param name="rows">The cells. A missing one is written as null.</param>
    public static void Write(Stream stream, IReadOnlyList<string> header, IReadOnlyList<Type> types, IEnumerable<object?[]> rows)
    {
        Field[] fields = [.. header.Zip(types, FieldOf)];
        using var file = new ParquetFileWriter(stream, [.. fields.Select(field => field.Column)], compression: Compression.Snappy, leaveOpen: true);
        foreach (object?[][] chunk in rows.Chunk(Math.Max(1, CellsPerGroup / header.Count)))
        {
            using RowGroupWriter group = file.AppendRowGroup();
            for (int column = 0; column < fields.Length; column++)
                fields[column].Write(group, chunk.Select(row => ResultWriter.Known(row[column])));
        }

        file.Close();
    }

    private static Field FieldOf(string name, Type type) => Type.GetTypeCode(type) switch
    {
        TypeCode.Boolean => Of(name, cell => (bool?)cell),
        TypeCode.Single => Of(name, cell => (float?)cell),
        TypeCode.Double => Of(name, cell => (double?)cell),
        TypeCode.UInt64 => Of(name, cell => (ulong?)cell),
        >= TypeCode.SByte and <= TypeCode.Int64 => Of(name, cell => cell is null ? (long?)null : Convert.ToInt64(cell, null)),
        TypeCode.DateTime => Of(name, cell => (DateTime?)cell, LogicalType.Timestamp(isAdjustedToUtc: false, TimeUnit.Micros)),
        _ when type == typeof(DateTimeOffset) =>
            Of(name, cell => ((DateTimeOffset?)cell)?.UtcDateTime, LogicalType.Timestamp(isAdjustedToUtc: true, TimeUnit.Micros)),
        _ when type == typeof(DateOnly) => Of(name, cell => cell is DateOnly day ? new Date(day.Year, day.Month, day.Day) : (Date?)null),
        _ => Of(name, cell => cell is null ? null : CsvOutput.Spell(cell)),
    };

    private static Field Of<T>(string name, Func<object?, T> convert, LogicalType? meaning = null) => new(new Column<T>(name, meaning), (group, cells) =>
    {
        using LogicalColumnWriter<T> writer = group.NextColumn().LogicalWriter<T>();
        writer.WriteBatch(cells.Select(convert).ToArray());
    });

    private sealed record Field(Column Column, Action<RowGroupWriter, IEnumerable<object?>> Write);
}
