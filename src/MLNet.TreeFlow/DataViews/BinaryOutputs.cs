using Microsoft.ML;
using Microsoft.ML.Data;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.TreeFlow;

/// <summary>The columns that every classifier of two classes reads and adds.</summary>
internal static class BinaryOutputs
{
    public static SchemaShape.Column[] Shape =>
    [
        Shapes.Number(ColumnNames.Score, ScoreAnnotations.Shape),
        Shapes.Number(ColumnNames.Probability, [Shapes.IsNormalized, .. ScoreAnnotations.Shape]),
        Shapes.Scalar(ColumnNames.PredictedLabel, BooleanDataViewType.Instance, ScoreAnnotations.Shape),
    ];

    public static OutputColumn[] Of(Calculation logOdds) =>
    [
        OutputColumn.Number(ColumnNames.Score, logOdds),
        OutputColumn.Number(ColumnNames.Probability, logOdds.Then(Logistic.Probability)) with { Annotations = new() { IsNormalized = true } },
        OutputColumn.Flag(ColumnNames.PredictedLabel, logOdds, score => (float)score > 0),
    ];

    public static void RequireLabel(SchemaShape.Column label, string otherMend = "")
    {
        if (label is not { Kind: VectorKind.Scalar, ItemType: BooleanDataViewType })
            throw ColumnChecks.Unsuitable("Label", label, $"Convert it to one Boolean in each row with ConvertType or MapValue{otherMend}.");
    }
}
