using Microsoft.ML;
using Microsoft.ML.Data;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.TreeFlow;

/// <summary>What the stages for curves ask of their data.</summary>
internal static class CurveRequest
{
    public static TableRequest Of(string curveColumn, string? otherColumn = null) => otherColumn == curveColumn
        ? throw new ArgumentException($"Column '{curveColumn}' is named both as the curves and as their label or group. Name two different columns.")
        : new([curveColumn]) { LabelColumn = otherColumn, MostColumns = TableRequest.MostFeatureSlots };

    /// <summary>Throws unless the columns are there, and the curves are vectors of numbers.</summary>
    public static void Check(TableRequest request, SchemaShape schema)
    {
        request.Check(schema);
        SchemaShape.Column curves = schema.First(column => column.Name == request.FeatureColumns[0]);
        if (curves is not { Kind: VectorKind.Vector, ItemType: NumberDataViewType, IsKey: false })
            throw new ArgumentException($"Column '{curves.Name}' is {TableRequest.Describe(curves)}. A curve is a vector of numbers in order; join single columns with Concatenate.");
    }
}
