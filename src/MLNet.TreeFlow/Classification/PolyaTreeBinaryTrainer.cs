using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Fits a classifier of two classes. Create one with <c>MLContext.BinaryClassification.Trainers.PolyaTree</c>.</summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item><term>The label column</term><description>A Boolean. Used only in training.</description></item>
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
/// <item><term><c>Score</c> (Single)</term><description>The log-odds of true.</description></item>
/// <item><term><c>Probability</c> (Single)</term><description>The probability of true.</description></item>
/// <item><term><c>PredictedLabel</c> (Boolean)</term><description>Whether <c>Score</c> is above 0.</description></item>
/// <item><term><c>FeatureContributions</c> (vector of Single)</term><description>What each input slot, by name, adds to <c>Score</c>.</description></item>
/// </list>
/// </remarks>
public sealed class PolyaTreeBinaryTrainer : IEstimator<PolyaTreeBinaryTransformer>
{
    private readonly Host _host;
    private readonly ClassifierRequest _request;

    internal PolyaTreeBinaryTrainer(Host host, ClassifierRequest request)
    {
        _host = host;
        _request = request;
    }

    /// <summary>Reads the data once and fits the classifier. Logs a warning if no feature clearly differs between the classes.</summary>
    /// <param name="input">The training rows.</param>
    /// <exception cref="ArgumentException">
    /// A column is missing or cannot be used, a weight is invalid, there is one class only, or a class has one row.
    /// </exception>
    /// <exception cref="OperationCanceledException">Training was cancelled.</exception>
    public PolyaTreeBinaryTransformer Fit(IDataView input)
    {
        var (features, _, model, record) = _request.Fit(_host, input);
        return new(features, model, record);
    }

    /// <summary>Checks the input columns, and gives the columns that the fitted transformer will have.</summary>
    /// <param name="inputSchema">The shape of the training data.</param>
    /// <exception cref="ArgumentException">A column is missing or has a type that cannot be used.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _request.Check(inputSchema);
        return inputSchema.With([.. BinaryOutputs.Shape, Shapes.Numbers(ColumnNames.FeatureContributions)]);
    }
}
