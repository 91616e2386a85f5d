using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Fits a tree flow to the rows of a data view. Create one with <c>MLContext.Transforms.TreeFlowDensity</c>.</summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item>
/// <term>The input columns</term>
/// <description>
/// Numbers of any type, Booleans, keys, text or times, as scalars or as dense or sparse vectors of fixed length. No scaling is needed, and
/// values may be missing.
/// </description>
/// </item>
/// <item><term>The weight column, if named</term><description>One number of 0 or more in each row. Used only in training.</description></item>
/// </list>
/// <list type="table">
/// <listheader><term>Output column</term><description>Contents</description></listheader>
/// <item>
/// <term>The output column (Single)</term>
/// <description>The natural log of the density, in the data's own units. A discrete or missing value contributes a log probability.</description>
/// </item>
/// <item>
/// <term>The residual column, if named (vector of Single)</term>
/// <description>The row mapped to the unit cube, one named slot for each of the model's columns. Rows like the training rows are spread evenly.</description>
/// </item>
/// </list>
/// </remarks>
public sealed class TreeFlowDensityEstimator : IEstimator<TreeFlowDensityTransformer>
{
    private readonly Host _host;
    private readonly TableRequest _request;
    private readonly string _outputColumn;
    private readonly string? _residualColumn;
    private readonly TreeFlowOptions _options;

    internal TreeFlowDensityEstimator(Host host, TableRequest request, string outputColumn, string? residualColumn, TreeFlowOptions options)
    {
        options.Validate();
        _host = host;
        _request = request;
        _outputColumn = outputColumn;
        _residualColumn = residualColumn;
        _options = options;
    }

    /// <summary>Reads the data once and fits the flow.</summary>
    /// <param name="input">The training rows.</param>
    /// <exception cref="ArgumentException">A column is missing or cannot be modelled, a weight is invalid, or there are too few rows.</exception>
    /// <exception cref="OperationCanceledException">Training was cancelled.</exception>
    public TreeFlowDensityTransformer Fit(IDataView input) => _host.Train(_options, context =>
    {
        TrainingData data = TableReader.Read(input, _request, _options, context);
        TreeFlowModel model = DensityTrainer.Fit(data.Table, _options, context);
        return new TreeFlowDensityTransformer(data.Features, model, _outputColumn, _residualColumn, data.Record(_host, context));
    });

    /// <summary>Checks the input columns, and gives the columns that the fitted transformer will have.</summary>
    /// <param name="inputSchema">The shape of the training data.</param>
    /// <exception cref="ArgumentException">A column is missing or has a type that cannot be modelled.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _request.Check(inputSchema);
        SchemaShape output = inputSchema.With(Shapes.Number(_outputColumn));
        return _residualColumn is null ? output : output.With(Shapes.Numbers(_residualColumn));
    }
}
