using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Learns how smooth some curves are, to clean them and others like them. Create one with <c>MLContext.Transforms.DenoiseCurves</c>.</summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item>
/// <term>The input column</term>
/// <description>A vector of numbers of any fixed length, in order. Each curve may have its own amount of noise, and points may be missing.</description>
/// </item>
/// </list>
/// <list type="table">
/// <listheader><term>Output column</term><description>Contents</description></listheader>
/// <item><term>The output column (vector of Single)</term><description>The cleaned curve, with missing points filled in.</description></item>
/// </list>
/// </remarks>
public sealed class CurveDenoisingEstimator : IEstimator<CurveDenoisingTransformer>
{
    private readonly Host _host;
    private readonly string _outputColumn;
    private readonly TableRequest _request;
    private readonly CurveOptions _options;

    internal CurveDenoisingEstimator(Host host, string outputColumn, TableRequest request, CurveOptions options)
    {
        options.Validate();
        _host = host;
        _outputColumn = outputColumn;
        _request = request;
        _options = options;
    }

    /// <summary>Reads the data once and learns from a sample of its curves. One curve is enough.</summary>
    /// <param name="input">The training rows.</param>
    /// <exception cref="ArgumentException">The column is missing or is no vector of numbers, or there are no rows.</exception>
    /// <exception cref="OperationCanceledException">Training was cancelled.</exception>
    public CurveDenoisingTransformer Fit(IDataView input) => _host.Train(_options, context =>
    {
        TrainingData data = TableReader.Read(input, _request, _options, context);
        CurveDenoiser denoiser = DenoiserFitter.Fit(data.FeatureTable, context);
        return new CurveDenoisingTransformer(data.Features, _outputColumn, denoiser, data.Record(_host, context));
    });

    /// <inheritdoc cref="PolyaTreeBinaryTrainer.GetOutputSchema"/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _request.Check(inputSchema);
        return inputSchema.With(Shapes.Numbers(_outputColumn));
    }
}
