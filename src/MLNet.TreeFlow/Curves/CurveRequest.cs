using Microsoft.ML;
using Microsoft.ML.Data;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.TreeFlow;

/// <summary>What the stages for curves ask of their data.</summary>
internal static class CurveRequest
{
    /// <summary>The request for a column of curves and, if there is one, their label or group.</summary>
    public static TableRequest Of(string curveColumn, string? otherColumn = null)
    {
        if (otherColumn == curveColumn)
            throw new ArgumentException($"Column '{curveColumn}' is named both as the curves and as their label or group. Name two different columns.");
        return new([curveColumn])
        {
            LabelColumn = otherColumn,
            MostColumns = TableRequest.MostFeatureSlots,
            CheckTypes = schema => RequireCurves(schema.Named(curveColumn)),
        };
    }

    /// <summary>The request for curves with a Boolean label.</summary>
    public static TableRequest Labelled(string labelColumnName, string featureColumnName)
    {
        SchemaErrors.RequireName(featureColumnName, nameof(featureColumnName));
        SchemaErrors.RequireName(labelColumnName, nameof(labelColumnName));
        return Of(featureColumnName, labelColumnName) with
        {
            CheckTypes = schema =>
            {
                RequireCurves(schema.Named(featureColumnName));
                BinaryOutputs.RequireLabel(schema.Named(labelColumnName));
            },
        };
    }

    private static void RequireCurves(SchemaShape.Column curves)
    {
        if (curves is not { Kind: VectorKind.Vector, ItemType: NumberDataViewType, IsKey: false })
        {
            throw new ArgumentException($"Column '{curves.Name}' is {ColumnChecks.Describe(curves)}. "
                + "A curve is a vector of numbers in order; join single columns with Concatenate.");
        }
    }
}
