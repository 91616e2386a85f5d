using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>
/// Fits the distribution of one or several numbers given the features. Create one with
/// <c>MLContext.Transforms.TreeFlowConditionalDensity</c>.
/// </summary>
/// <remarks>
/// <para>
/// The label is a number of any type, or a vector of them. Training skips rows with a NaN anywhere in the label, with
/// one warning. Features may be dense or sparse, need no scaling, and may be missing.
/// </para>
/// <para>
/// The output column (Single) is the natural log of the label's density given the features, in the label's own units.
/// A discrete value contributes a log probability. It is NaN where the label has a NaN, or the data has no label column.
/// </para>
/// </remarks>
public sealed class TreeFlowConditionalDensityEstimator : IEstimator<TreeFlowConditionalDensityTransformer>
{
    private readonly Host _host;
    private readonly ConditionalRequest _request;
    private readonly string _outputColumn;

    internal TreeFlowConditionalDensityEstimator(Host host, ConditionalRequest request, string outputColumn) =>
        (_host, _request, _outputColumn) = (host, request, outputColumn);

    /// <inheritdoc cref="TreeFlowRegressionTrainer.Fit"/>
    public TreeFlowConditionalDensityTransformer Fit(IDataView input) => new(_request.Fit(_host, input), _outputColumn);

    /// <inheritdoc cref="TreeFlowRegressionTrainer.GetOutputSchema"/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _request.Check(inputSchema);
        return inputSchema.With(Shapes.Scalar(_outputColumn, NumberDataViewType.Single));
    }
}
