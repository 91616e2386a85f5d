using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>
/// Learns how long it takes until an event that many rows have not had yet. Create one with <c>MLContext.Regression.Trainers.TimeToEvent</c>.
/// </summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item>
/// <term>The time column</term>
/// <description>
/// The time from the row's start to its event, or to when it was last seen without one: a number of 0 or more, or a TimeSpan, which is
/// counted in days. Used only in training.
/// </description>
/// </item>
/// <item>
/// <term>The event column</term>
/// <description>True or 1 if the event came at that time, and false or 0 if it had not come by then. Used only in training.</description>
/// </item>
/// <item>
/// <term>The feature columns</term>
/// <description>Numbers, Booleans, keys, text or times, as they were at the row's start. Values may be missing.</description>
/// </item>
/// <item><term>The weight column, if named</term><description>One number of 0 or more in each row. Used only in training.</description></item>
/// <item>
/// <term>The upper time column, if the options name one</term>
/// <description>The time by which the event had come, in the time column's units. Used only in training.</description>
/// </item>
/// <item>
/// <term>The group column, if the options name one</term>
/// <description>One identifier in each row. Every method but the default needs it in scoring too.</description>
/// </item>
/// </list>
/// <list type="table">
/// <listheader><term>Output column</term><description>Contents</description></listheader>
/// <item><term><c>Score</c> (Single)</term><description>The median time.</description></item>
/// <item>
/// <term><c>Survival</c> (vector of Single)</term>
/// <description>For each horizon, which names its slot, the chance that the event has not come by then.</description>
/// </item>
/// <item>
/// <term><c>IsExtrapolated</c> (Boolean)</term>
/// <description>Whether the median lies beyond the longest time for which any training row was followed.</description>
/// </item>
/// </list>
/// </remarks>
public sealed class TimeToEventTrainer : IEstimator<TimeToEventTransformer>
{
    private readonly Host _host;
    private readonly TimeToEventRequest _request;
    private readonly double[]? _horizons;
    private readonly TimeToEventOptions _options;

    internal TimeToEventTrainer(Host host, TimeToEventRequest request, double[]? horizons, TimeToEventOptions options)
    {
        _host = host;
        _request = request;
        _horizons = horizons is null ? null : HorizonList.Require(horizons);
        _options = options;
    }

    /// <summary>Reads the data once and fits the model.</summary>
    /// <param name="input">The training rows.</param>
    /// <exception cref="ArgumentException">A column is missing or cannot be used, a time or an event makes no sense, or no row has its event.</exception>
    /// <exception cref="OperationCanceledException">Training was cancelled.</exception>
    public TimeToEventTransformer Fit(IDataView input) => _host.Train(_options, context =>
    {
        var (data, columns) = _request.Read(input, _options, context);
        TimeToEventModel model = TimeToEventFitter.Fit(data.FeatureTable, data.LabelTable, columns, data.GroupTable, _options, context);
        TrainingData scored = _options.Method == TimeToEventMethod.TreeFlow ? data : data.WithGroupAsFeature();
        double[] horizons = _horizons ?? HorizonList.Within(model.LongestFollowUp);
        return new TimeToEventTransformer(scored.Features, columns, model, horizons, HorizonList.Noted(scored.Record(_host, context), horizons, model));
    });

    /// <summary>Checks the input columns, and gives the columns that the fitted transformer will have.</summary>
    /// <param name="inputSchema">The shape of the training data.</param>
    /// <exception cref="ArgumentException">A column is missing or has a type that cannot be used.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _request.Check(inputSchema);
        return inputSchema.With(
            Shapes.Number(ColumnNames.Score, ScoreAnnotations.Shape),
            Shapes.Numbers(ColumnNames.Survival),
            Shapes.Scalar(ColumnNames.IsExtrapolated, BooleanDataViewType.Instance));
    }
}
