using ParquetSharp;

namespace MLNet.TreeFlow.Cli.Tests.Files;

internal sealed record ParquetColumn(string Name, Array Values, LogicalType Meaning = null, Encoding? Encoding = null);

/// <summary>Writes the Parquet files that tests read.</summary>
internal static class Parquets
{
    public static byte[] Of(ParquetColumn[] columns, int groupSize = int.MaxValue)
    {
        using var builder = new WriterPropertiesBuilder().Compression(Compression.Uncompressed).EnablePageChecksum();
        foreach (ParquetColumn column in columns.Where(column => column.Encoding is not null))
            builder.DisableDictionary(column.Name).Encoding(column.Name, column.Encoding.Value);
        using WriterProperties properties = builder.Build();
        using var stream = new MemoryStream();
        Column[] declared = [.. columns.Select(column => new Column(column.Values.GetType().GetElementType(), column.Name, column.Meaning))];
        using (var file = new ParquetFileWriter(stream, declared, logicalTypeFactory: null, properties, leaveOpen: true))
        {
            foreach (int[] rows in Enumerable.Range(0, columns[0].Values.Length).Chunk(Math.Min(groupSize, columns[0].Values.Length)))
            {
                using RowGroupWriter group = file.AppendRowGroup();
                foreach (ParquetColumn column in columns)
                    Write(group, (dynamic)column.Values, rows);
            }

            file.Close();
        }

        return stream.ToArray();
    }

    private static void Write<T>(RowGroupWriter group, T[] values, int[] rows)
    {
        using LogicalColumnWriter<T> writer = group.NextColumn().LogicalWriter<T>();
        writer.WriteBatch(values, rows[0], rows.Length);
    }
}
