using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Fits a linear regression of the median, with Pólya-tree errors. Create one with <c>MLContext.Regression.Trainers.PolyaTree</c>.</summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item>
/// <term>The label column</term>
/// <description>A number of any type. Training skips rows where it is missing, with one warning. Optional in scoring.</description>
/// </item>
/// <item>
/// <term>The feature columns</term>
/// <description>Numbers, Booleans, keys, text or times, as scalars or vectors. No scaling is needed, and values may be missing.</description>
/// </item>
/// <item>
/// <term>The group column, if named</term>
/// <description>One identifier in each row. A new or missing one gets the wider distribution of a group that is not known.</description>
/// </item>
/// </list>
/// <list type="table">
/// <listheader><term>Output column</term><description>Contents</description></listheader>
/// <item><term><c>Score</c> (Single)</term><description>The median of the predicted distribution.</description></item>
/// <item>
/// <term><c>Quantiles</c> (vector of Single)</term>
/// <description>The quantiles in the order asked for, each slot named by its probability. They never cross.</description>
/// </item>
/// <item>
/// <term><c>LogDensity</c> (Single)</term>
/// <description>The natural log of the label's density, or of its probability at a fraction's 0 or 1. NaN without a label.</description>
/// </item>
/// <item><term><c>Cdf</c> (Single)</term><description>The probability of a value no greater than the label. NaN without a label.</description></item>
/// </list>
/// </remarks>
public sealed class PolyaTreeRegressionTrainer : IEstimator<PolyaTreeRegressionTransformer>
{
    private readonly Host _host;
    private readonly TableRequest _request;
    private readonly double[] _quantiles;
    private readonly PolyaTreeRegressionOptions _options;

    internal PolyaTreeRegressionTrainer(Host host, TableRequest request, double[]? quantiles, PolyaTreeRegressionOptions options)
    {
        options.Validate();
        _host = host;
        _request = request with { CheckTypes = schema => ColumnChecks.RequireNumber(schema, "Label", request.LabelColumn!) };
        _quantiles = QuantileList.Require(quantiles ?? QuantileList.Default);
        _options = options;
    }

    /// <summary>Reads the data once and draws from the posterior.</summary>
    /// <param name="input">The training rows.</param>
    /// <exception cref="ArgumentException">
    /// A column is missing or cannot be used, there are more features than the rows can show, or the groups are all one or all different.
    /// </exception>
    /// <exception cref="OperationCanceledException">Training was cancelled.</exception>
    public PolyaTreeRegressionTransformer Fit(IDataView input) => _host.Train(_options, context =>
    {
        TrainingData data = TableReader.Read(input, _request, _options, context);
        var model = PolyaTreeRegressionModel.Fit(data.FeatureTable, data.LabelTable, data.GroupTable, _options, context);
        TrainingData scored = data.WithGroupAsFeature();
        return new PolyaTreeRegressionTransformer(scored.Features, data.Label, model, _quantiles, scored.Record(_host, context));
    });

    /// <inheritdoc cref="TreeFlowRegressionTrainer.GetOutputSchema"/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _request.Check(inputSchema);
        return inputSchema.With(DistributionOutputs.Shape(NumberDataViewType.Single));
    }
}
