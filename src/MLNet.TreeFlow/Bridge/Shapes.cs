using Microsoft.ML;
using Microsoft.ML.Data;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.TreeFlow;

/// <summary>Builds the <see cref="SchemaShape"/> that an estimator promises before it has seen data.</summary>
internal static class Shapes
{
    public static SchemaShape.Column SlotNames => Vector(ColumnAnnotations.SlotNamesKind, TextDataViewType.Instance);

    public static SchemaShape.Column IsNormalized => Scalar(ColumnAnnotations.IsNormalizedKind, BooleanDataViewType.Instance);

    public static SchemaShape Of(DataViewSchema schema) => SchemaShape.Create(schema);

    public static SchemaShape.Column Scalar(string name, DataViewType type, params SchemaShape.Column[] annotations) =>
        new(name, VectorKind.Scalar, type, false, new(annotations));

    public static SchemaShape.Column Vector(string name, DataViewType itemType, params SchemaShape.Column[] annotations) =>
        new(name, VectorKind.Vector, itemType, false, new(annotations));

    /// <summary>The shape of an <see cref="OutputColumn.Number"/>.</summary>
    public static SchemaShape.Column Number(string name, params SchemaShape.Column[] annotations) => Scalar(name, NumberDataViewType.Single, annotations);

    /// <summary>The shape of an <see cref="OutputColumn.Vector"/>, whose slots are named.</summary>
    public static SchemaShape.Column Numbers(string name) => Vector(name, NumberDataViewType.Single, SlotNames);

    public static SchemaShape.Column Key(string name, params SchemaShape.Column[] annotations) =>
        new(name, VectorKind.Scalar, NumberDataViewType.UInt32, true, new(annotations));

    /// <summary>A column of another's kind and item type.</summary>
    public static SchemaShape.Column Like(string name, SchemaShape.Column other, SchemaShape.Column[] annotations) =>
        new(name, other.Kind, other.ItemType, other.IsKey, new(annotations));

    /// <summary>The input with new columns, each of which hides any column of its name.</summary>
    public static SchemaShape With(this SchemaShape input, params SchemaShape.Column[] added) =>
        new([.. input.Where(column => added.All(a => a.Name != column.Name)), .. added]);
}
