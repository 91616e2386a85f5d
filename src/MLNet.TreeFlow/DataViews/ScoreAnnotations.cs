using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>The annotations by which ML.NET, and tools built on it, find a trainer's scores and tell what task they are for.</summary>
/// <param name="Task">ML.NET's name for the task.</param>
/// <param name="Classes">For a multiclass classifier, the label's key values.</param>
internal sealed record ScoreAnnotations(string Task, ColumnAnnotations? Classes = null)
{
    private const string TaskKind = "ScoreColumnKind";
    private const string RoleKind = "ScoreValueKind";
    private const string SetKind = "ScoreColumnSetId";
    private const string LabelValuesKind = "TrainingLabelValues";

    public static ScoreAnnotations Regression { get; } = new("Regression");

    public static ScoreAnnotations Anomaly { get; } = new("AnomalyDetection");

    public static ScoreAnnotations Binary { get; } = new("BinaryClassification");

    /// <summary>What an estimator promises of Score, PredictedLabel and Probability.</summary>
    public static SchemaShape.Column[] Shape =>
        [Shapes.Scalar(TaskKind, TextDataViewType.Instance), Shapes.Scalar(RoleKind, TextDataViewType.Instance), Shapes.Key(SetKind)];

    public static ScoreAnnotations Multiclass(ColumnAnnotations classes) => new("MulticlassClassification", classes);

    /// <summary>What it also promises of a multiclass Score, given the label's key values.</summary>
    public static SchemaShape.Column LabelValuesShape(SchemaShape.Column keyValues) => Shapes.Like(LabelValuesKind, keyValues, []);

    /// <summary>A column's own annotations, with the standard ones if it is one of the standard columns.</summary>
    public DataViewSchema.Annotations AddTo(DataViewSchema.Annotations own, string column, DataViewSchema input)
    {
        if (column is not (ColumnNames.Score or ColumnNames.PredictedLabel or ColumnNames.Probability))
            return own;

        var builder = new DataViewSchema.Annotations.Builder();
        builder.Add(own, _ => true);
        builder.AddPrimitiveValue(TaskKind, TextDataViewType.Instance, Task.AsMemory());
        builder.AddPrimitiveValue(RoleKind, TextDataViewType.Instance, column.AsMemory());
        // Each trainer of a pipeline numbers its columns one above the trainer before it.
        builder.AddPrimitiveValue(SetKind, new KeyDataViewType(typeof(uint), int.MaxValue), input.Select(SetOf).DefaultIfEmpty().Max() + 1);
        if (column == ColumnNames.Score)
            Classes?.AddKeyValues(builder, LabelValuesKind);
        return builder.ToAnnotations();
    }

    private static uint SetOf(DataViewSchema.Column column)
    {
        uint set = 0;
        if (column.Annotations.Schema.GetColumnOrNull(SetKind)?.Type.RawType == typeof(uint))
            column.Annotations.GetValue(SetKind, ref set);
        return set;
    }
}
