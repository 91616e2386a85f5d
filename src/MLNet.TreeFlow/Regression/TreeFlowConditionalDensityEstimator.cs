using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>
/// Fits the distribution of one or several numbers given the features. Create one with
/// <c>MLContext.Transforms.TreeFlowConditionalDensity</c>.
/// </summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item>
/// <term>The label column</term>
/// <description>
/// A number of any type, or a vector of up to 64. Training skips rows with a NaN anywhere in it, with one warning. Optional in scoring.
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
/// <item>
/// <term>The output column (Single)</term>
/// <description>
/// The natural log of the label's density given the features, in the label's own units. A discrete value contributes a log probability. NaN
/// where the label has a NaN or is absent.
/// </description>
/// </item>
/// </list>
/// </remarks>
public sealed class TreeFlowConditionalDensityEstimator : IEstimator<TreeFlowConditionalDensityTransformer>
{
    private readonly Host _host;
    private readonly ConditionalRequest _request;
    private readonly string _outputColumn;

    internal TreeFlowConditionalDensityEstimator(Host host, ConditionalRequest request, string outputColumn)
    {
        _host = host;
        _request = request;
        _outputColumn = outputColumn;
    }

    /// <inheritdoc cref="TreeFlowRegressionTrainer.Fit"/>
    public TreeFlowConditionalDensityTransformer Fit(IDataView input) => new(_request.Fit(_host, input), _outputColumn);

    /// <inheritdoc cref="TreeFlowRegressionTrainer.GetOutputSchema"/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _request.Check(inputSchema);
        return inputSchema.With(Shapes.Number(_outputColumn));
    }
}
