using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Presents arrays to ML.NET as one <c>Features</c> vector.</summary>
internal static class DataViews
{
    public static IDataView LoadFeatures<T>(this MLContext ml, T[][] rows)
    {
        var schema = SchemaDefinition.Create(typeof(Row<T>));
        var features = schema[nameof(Row<T>.Features)];
        features.ColumnType = new VectorDataViewType(((VectorDataViewType)features.ColumnType).ItemType, rows[0].Length);
        return ml.Data.LoadFromEnumerable(Array.ConvertAll(rows, row => new Row<T> { Features = row }), schema);
    }

    private sealed class Row<T>
    {
        public T[] Features { get; set; } = [];
    }
}
