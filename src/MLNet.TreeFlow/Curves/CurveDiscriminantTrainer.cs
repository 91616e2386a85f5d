using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Fits a classifier of curves. Create one with <c>MLContext.BinaryClassification.Trainers.CurveDiscriminant</c>.</summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item><term>The label column</term><description>A Boolean. Used only in training.</description></item>
/// <item>
/// <term>The feature column</term>
/// <description>A vector of numbers of fixed length, in order. No scaling is needed, and missing points are skipped.</description>
/// </item>
/// </list>
/// <list type="table">
/// <listheader><term>Output column</term><description>Contents</description></listheader>
/// <item><term><c>Score</c> (Single)</term><description>The log-odds of true.</description></item>
/// <item><term><c>Probability</c> (Single)</term><description>The probability of true.</description></item>
/// <item><term><c>PredictedLabel</c> (Boolean)</term><description>Whether <c>Score</c> is above 0.</description></item>
/// </list>
/// </remarks>
public sealed class CurveDiscriminantTrainer : IEstimator<CurveDiscriminantTransformer>
{
    private readonly Host _host;
    private readonly TableRequest _request;
    private readonly CurveOptions _options;

    internal CurveDiscriminantTrainer(Host host, TableRequest request, CurveOptions options)
    {
        options.Validate();
        _host = host;
        _request = request;
        _options = options;
    }

    /// <summary>Reads the data once and fits the classifier. Logs a warning if no stretch clearly differs between the classes.</summary>
    /// <param name="input">The training rows.</param>
    /// <exception cref="ArgumentException">A column is missing or cannot be used, a point is infinite, or a class has under three curves.</exception>
    /// <exception cref="OperationCanceledException">Training was cancelled.</exception>
    public CurveDiscriminantTransformer Fit(IDataView input) => _host.Train(_options, context =>
    {
        TrainingData data = TableReader.Read(input, _request, _options, context);
        CurveDiscriminantModel model = CurveDiscriminantFitter.Fit(data.FeatureTable, data.LabelTable, context);
        return new CurveDiscriminantTransformer(data.Features, model, data.Record(_host, context));
    });

    /// <inheritdoc cref="PolyaTreeBinaryTrainer.GetOutputSchema"/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _request.Check(inputSchema);
        return inputSchema.With(BinaryOutputs.Shape);
    }
}
