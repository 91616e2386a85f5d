using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Presents arrays to ML.NET as a <c>Features</c> vector, with or without a <c>Label</c>.</summary>
internal static class DataViews
{
    public static IDataView LoadFeatures<T>(this MLContext ml, T[][] rows) =>
        Load(ml, Array.ConvertAll(rows, row => new Row<T> { Features = row }), ("Features", rows[0].Length));

    /// <summary>The last values of each row are its label: a scalar if there is one, and otherwise a vector.</summary>
    public static IDataView LoadLabelled(this MLContext ml, double[][] rows, int labels = 1)
    {
        var singles = Array.ConvertAll(rows, row => Array.ConvertAll(row, value => (float)value));
        var features = ("Features", rows[0].Length - labels);
        return labels == 1
            ? Load(ml, Array.ConvertAll(singles, row => new LabelledRow<float> { Features = row[..^1], Label = row[^1] }), features)
            : Load(ml, Array.ConvertAll(singles, row => new LabelledRow<float[]> { Features = row[..^labels], Label = row[^labels..] }), features, ("Label", labels));
    }

    public static IDataView Load<TRow>(MLContext ml, TRow[] rows, params (string Name, int Length)[] vectors)
        where TRow : class
    {
        var schema = SchemaDefinition.Create(typeof(TRow));
        foreach (var (name, length) in vectors)
            schema[name].ColumnType = new VectorDataViewType(((VectorDataViewType)schema[name].ColumnType).ItemType, length);
        return ml.Data.LoadFromEnumerable(rows, schema);
    }

    private class Row<T>
    {
        public T[] Features { get; set; } = [];
    }

    private sealed class LabelledRow<TLabel> : Row<float>
    {
        public TLabel? Label { get; set; }
    }
}
