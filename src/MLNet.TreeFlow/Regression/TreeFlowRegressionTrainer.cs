using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Fits the distribution of a number given the features. Create one with <c>MLContext.Regression.Trainers.TreeFlow</c>.</summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item>
/// <term>The label column</term>
/// <description>
/// A number of any type and in any units, a time or a duration. Training skips rows where it is missing, with one warning. Optional in scoring.
/// </description>
/// </item>
/// <item>
/// <term>The feature column</term>
/// <description>
/// Numbers of any type, Booleans, keys, text or times, as a scalar or as a dense or sparse vector of fixed length. No scaling is needed,
/// and values may be missing.
/// </description>
/// </item>
/// <item><term>The weight column, if named</term><description>One number of 0 or more in each row. Used only in training.</description></item>
/// <item><term>The group column, if the options name one</term><description>One identifier in each row. Used only in training.</description></item>
/// </list>
/// <list type="table">
/// <listheader><term>Output column</term><description>Contents</description></listheader>
/// <item><term><c>Score</c> (Single)</term><description>The mean of the predicted distribution.</description></item>
/// <item>
/// <term><c>Quantiles</c> (vector of Single)</term>
/// <description>The quantiles in the order asked for, each slot named by its probability. They never cross.</description>
/// </item>
/// <item>
/// <term><c>LogDensity</c> (Single)</term>
/// <description>The natural log of the label's density, or of its probability where it is discrete. NaN without a label.</description>
/// </item>
/// <item><term><c>Cdf</c> (Single)</term><description>The probability of a value no greater than the label. NaN without a label.</description></item>
/// </list>
/// For a label that is a time or a duration, <c>Score</c> and <c>Quantiles</c> have the label's own type.
/// </remarks>
public sealed class TreeFlowRegressionTrainer : IEstimator<TreeFlowRegressionTransformer>
{
    private readonly Host _host;
    private readonly ConditionalRequest _request;
    private readonly double[] _quantiles;

    internal TreeFlowRegressionTrainer(Host host, ConditionalRequest request, double[]? quantiles)
    {
        _host = host;
        _request = request;
        _quantiles = QuantileList.Require(quantiles ?? QuantileList.Default);
    }

    /// <summary>Reads the data once and fits the flow.</summary>
    /// <param name="input">The training rows.</param>
    /// <exception cref="ArgumentException">A column is missing or cannot be used, a weight is invalid, or there are too few rows.</exception>
    /// <exception cref="OperationCanceledException">Training was cancelled.</exception>
    public TreeFlowRegressionTransformer Fit(IDataView input) => new(_request.Fit(_host, input), _quantiles);

    /// <summary>Checks the input columns, and gives the columns that the fitted transformer will have.</summary>
    /// <param name="inputSchema">The shape of the training data.</param>
    /// <exception cref="ArgumentException">A column is missing or has a type that cannot be used.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        PrimitiveDataViewType predicted = ConditionalFit.PredictionType(_request.Check(inputSchema));
        return inputSchema.With(DistributionOutputs.Shape(predicted));
    }
}
