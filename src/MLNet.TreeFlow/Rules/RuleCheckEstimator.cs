using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Finds the rules of a data view's rows. Create one with <c>MLContext.Transforms.CheckRules</c>.</summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item>
/// <term>The input columns</term>
/// <description>Numbers of any type, Booleans, keys, text or times, as scalars or as vectors of fixed length. Values may be missing.</description>
/// </item>
/// </list>
/// <list type="table">
/// <listheader><term>Output column</term><description>Contents</description></listheader>
/// <item>
/// <term>The output column (text)</term>
/// <description>
/// The rules that the row breaks, its new categories and its first missing values, with semicolons between them. Empty for a sound row.
/// </description>
/// </item>
/// </list>
/// </remarks>
public sealed class RuleCheckEstimator : IEstimator<RuleCheckTransformer>
{
    private readonly Host _host;
    private readonly TableRequest _request;
    private readonly string _outputColumn;
    private readonly RuleOptions _options;

    internal RuleCheckEstimator(Host host, TableRequest request, string outputColumn, RuleOptions options)
    {
        options.Validate();
        _host = host;
        _request = request;
        _outputColumn = outputColumn;
        _options = options;
    }

    /// <summary>Reads the data once and finds its rules.</summary>
    /// <param name="input">The training rows. A few of them may be wrong.</param>
    /// <exception cref="ArgumentException">A column is missing or cannot be used, or there are too few rows.</exception>
    /// <exception cref="OperationCanceledException">Training was cancelled.</exception>
    public RuleCheckTransformer Fit(IDataView input) => _host.Train(_options, context =>
    {
        TrainingData data = TableReader.Read(input, _request, _options, context);
        var model = RuleModel.Fit(data.Table, _options, context);
        return new RuleCheckTransformer(data.Features, model, _outputColumn, data.Record(_host, context));
    });

    /// <inheritdoc cref="TreeFlowDensityEstimator.GetOutputSchema"/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _request.Check(inputSchema);
        return inputSchema.With(Shapes.Scalar(_outputColumn, TextDataViewType.Instance));
    }
}
