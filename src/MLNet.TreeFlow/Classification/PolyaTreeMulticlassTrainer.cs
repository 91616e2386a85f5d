using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Fits a classifier of two or more classes. Create one with <c>MLContext.MulticlassClassification.Trainers.PolyaTree</c>.</summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item>
/// <term>The label column</term>
/// <description>A key. Used only in training, which skips rows whose label is missing, with one warning.</description>
/// </item>
/// <item>
/// <term>The feature column</term>
/// <description>
/// Numbers of any type, Booleans, keys, text or times, as a scalar or as a dense or sparse vector of fixed length. No scaling is needed,
/// and values may be missing.
/// </description>
/// </item>
/// <item><term>The weight column, if named</term><description>One number of 0 or more in each row. Used only in training.</description></item>
/// </list>
/// <list type="table">
/// <listheader><term>Output column</term><description>Contents</description></listheader>
/// <item>
/// <term><c>Score</c> (vector of Single)</term>
/// <description>Each class's probability, by name; 0 for a class that had no training rows.</description>
/// </item>
/// <item><term><c>PredictedLabel</c> (key)</term><description>The likeliest class, with the label's key values.</description></item>
/// <item>
/// <term><c>FeatureContributions</c> (vector of Single)</term>
/// <description>What each input slot, by name, adds to the log-odds of the likeliest class against the next.</description>
/// </item>
/// </list>
/// </remarks>
public sealed class PolyaTreeMulticlassTrainer : IEstimator<PolyaTreeMulticlassTransformer>
{
    private readonly Host _host;
    private readonly ClassifierRequest _request;

    internal PolyaTreeMulticlassTrainer(Host host, ClassifierRequest request)
    {
        _host = host;
        _request = request;
    }

    /// <inheritdoc cref="PolyaTreeBinaryTrainer.Fit"/>
    public PolyaTreeMulticlassTransformer Fit(IDataView input)
    {
        var (features, label, model, record) = _request.Fit(_host, input);
        return new(features, label.Annotations.Keys, model, record);
    }

    /// <inheritdoc cref="PolyaTreeBinaryTrainer.GetOutputSchema"/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        SchemaShape.Column label = _request.Check(inputSchema);
        SchemaShape.Column[] keyValues = [.. label.Annotations.Where(annotation => annotation.Name == ColumnAnnotations.KeyValuesKind)];
        SchemaShape.Column[] ofScore = [Shapes.SlotNames, .. ScoreAnnotations.Shape, .. keyValues.Select(ScoreAnnotations.LabelValuesShape)];
        return inputSchema.With(
            Shapes.Vector(ColumnNames.Score, NumberDataViewType.Single, ofScore),
            Shapes.Key(ColumnNames.PredictedLabel, [.. keyValues, .. ScoreAnnotations.Shape]),
            Shapes.Numbers(ColumnNames.FeatureContributions));
    }
}
