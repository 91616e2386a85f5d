using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

/// <summary>A CSV, TSV or Parquet file whose layout and column types are settled.</summary>
internal sealed class DataFile
{
    public required string Path { get; init; }

    public long RowCount { get; init; }

    public required IReadOnlyList<FileColumn> Columns { get; init; }

    public static DataFile Open(string path, ReadOptions options, Action<string> notice, CancellationToken cancellation) =>
        throw new NotSupportedException();

    public static DataViewType TypeOf(FileColumn column) => throw new NotSupportedException();

    public FileColumn? Find(string name) => throw new NotSupportedException(Path);

    public IDataView View(IReadOnlyList<(FileColumn Column, string Name, DataViewType Type)> columns) => throw new NotSupportedException(Path);

    public IEnumerable<FileRow> Rows() => throw new NotSupportedException(Path);
}
