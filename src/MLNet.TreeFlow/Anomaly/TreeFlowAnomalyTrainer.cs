using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Fits an anomaly detector to the rows of a data view. Create one with <c>MLContext.AnomalyDetection.Trainers.TreeFlow</c>.</summary>
/// <remarks>
/// The fitted model holds up to 1,024 training rows, unless <see cref="TreeFlowAnomalyOptions.KeepTrainingRows"/> is false.
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item>
/// <term>The feature columns</term>
/// <description>
/// Numbers of any type, Booleans, keys, text or times, as scalars or as dense or sparse vectors of fixed length. No scaling is needed, and
/// values may be missing. There is no label.
/// </description>
/// </item>
/// <item><term>The weight column, if named</term><description>One number of 0 or more in each row. Used only in training.</description></item>
/// </list>
/// <list type="table">
/// <listheader><term>Output column</term><description>Contents</description></listheader>
/// <item>
/// <term><c>Score</c> (Single)</term>
/// <description>The log of how many times rarer the row is than the median one, by its oddness. Always finite.</description>
/// </item>
/// <item><term><c>PredictedLabel</c> (Boolean)</term><description>Whether <c>PValue</c> is at most the false-alarm rate.</description></item>
/// <item><term><c>PValue</c> (Single)</term><description>The share of held-out training rows that score at least as high.</description></item>
/// <item><term><c>FeatureContributions</c> (vector of Single)</term><description>How much each input slot, by name, makes the row unusual.</description></item>
/// </list>
/// </remarks>
public sealed class TreeFlowAnomalyTrainer : IEstimator<TreeFlowAnomalyTransformer>
{
    private readonly Host _host;
    private readonly TableRequest _request;
    private readonly double _falseAlarmRate;
    private readonly TreeFlowAnomalyOptions _options;

    internal TreeFlowAnomalyTrainer(Host host, TableRequest request, double falseAlarmRate, TreeFlowAnomalyOptions options)
    {
        Check.Fraction(falseAlarmRate, nameof(falseAlarmRate));
        options.Validate();
        _host = host;
        _request = request;
        _falseAlarmRate = falseAlarmRate;
        _options = options;
    }

    /// <summary>Reads the data once and fits the detector. Logs a warning if there are too few rows to support the false-alarm rate.</summary>
    /// <param name="input">The training rows, all or most of them ordinary.</param>
    /// <exception cref="ArgumentException">A column is missing or cannot be modelled, a weight is invalid, or there are too few rows.</exception>
    /// <exception cref="OperationCanceledException">Training was cancelled.</exception>
    public TreeFlowAnomalyTransformer Fit(IDataView input) => _host.Train(_options, context =>
    {
        TrainingData data = TableReader.Read(input, _request, _options, context);
        TreeFlowAnomalyModel model = AnomalyTrainer.Fit(data.Table, _options, context);
        if (TreeFlowAnomalyTransformer.RateWarning(model, _falseAlarmRate) is { } warning)
            context.Warn(warning);
        return new TreeFlowAnomalyTransformer(data.Features, model, _falseAlarmRate, data.Record(_host, context));
    });

    /// <summary>Checks the input columns, and gives the columns that the fitted transformer will have.</summary>
    /// <param name="inputSchema">The shape of the training data.</param>
    /// <exception cref="ArgumentException">A column is missing or has a type that cannot be modelled.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _request.Check(inputSchema);
        return inputSchema.With(
            Shapes.Number(ColumnNames.Score, ScoreAnnotations.Shape),
            Shapes.Scalar(ColumnNames.PredictedLabel, BooleanDataViewType.Instance, ScoreAnnotations.Shape),
            Shapes.Number(ColumnNames.PValue),
            Shapes.Numbers(ColumnNames.FeatureContributions));
    }
}
