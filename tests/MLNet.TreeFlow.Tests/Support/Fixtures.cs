namespace MLNet.TreeFlow.Tests;

/// <summary>Small things that many tests need.</summary>
internal static class Fixtures
{
    public static IDataView Rows(this MLContext ml, int count, int seed = 1) => ml.Data.LoadFromEnumerable(TestRow.Draw(count, seed));

    /// <summary>A view whose one column, Features, is declared to have the given length.</summary>
    public static IDataView Vectors(this MLContext ml, int length, IEnumerable<VBuffer<float>> vectors)
    {
        var schema = SchemaDefinition.Create(typeof(VectorRow));
        schema[0].ColumnType = new VectorDataViewType(NumberDataViewType.Single, length);
        return ml.Data.LoadFromEnumerable(vectors.Select(vector => new VectorRow { Features = vector }), schema);
    }

    public static byte[] Save(this MLContext ml, ITransformer model, DataViewSchema schema = null)
    {
        using var stream = new MemoryStream();
        ml.Model.Save(model, schema, stream);
        return stream.ToArray();
    }

    public static ITransformer Load(byte[] saved) => new MLContext().Model.Load(new MemoryStream(saved), out _);

    /// <summary>Starts collecting the warnings that our stages log.</summary>
    public static List<string> Warnings(this MLContext ml)
    {
        var warnings = new List<string>();
        ml.Log += (_, entry) =>
        {
            if (entry.Kind == Microsoft.ML.Runtime.ChannelMessageKind.Warning && entry.Source.Contains("TreeFlow", StringComparison.Ordinal))
                warnings.Add(entry.RawMessage);
        };
        return warnings;
    }

    public static TrainingData Read(IDataView data, TableRequest request, TreeFlowOptions options = null, Action<string> warn = null)
    {
        options ??= new();
        return TableReader.Read(data, request, options, new(options.Seed ?? 1, options) { LogWarning = warn ?? Assert.Fail });
    }

    /// <summary>Requires an argument error whose message has all of the given parts.</summary>
    public static void Refused(Func<object> action, params string[] parts)
    {
        string message = Assert.ThrowsAny<ArgumentException>(action).Message;
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
    }

    private sealed class VectorRow
    {
        public VBuffer<float> Features { get; set; }
    }
}

/// <summary>A folder that is deleted with its files.</summary>
internal sealed class TemporaryFolder : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("treeflow");

    public string File(string name) => Path.Combine(_folder.FullName, name);

    public void Dispose() => _folder.Delete(recursive: true);
}

/// <summary>Records how a view is read.</summary>
internal sealed class WatchedView(IDataView source) : IDataView
{
    /// <summary>The columns asked for in each pass.</summary>
    public List<string[]> Passes { get; } = [];

    public bool CanShuffle => source.CanShuffle;

    public DataViewSchema Schema => source.Schema;

    public long? GetRowCount() => null;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random rand = null)
    {
        Passes.Add([.. columnsNeeded.Select(column => column.Name)]);
        return source.GetRowCursor(columnsNeeded, rand);
    }

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random rand = null) => [GetRowCursor(columnsNeeded, rand)];
}
