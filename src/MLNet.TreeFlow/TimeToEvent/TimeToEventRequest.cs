using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>The columns of a time to event, checked before any row is read.</summary>
internal sealed class TimeToEventRequest
{
    private readonly TableRequest _table;
    private readonly EventColumns _columns;

    public TimeToEventRequest(string timeColumnName, string? eventColumnName, string[] featureColumnNames, string? weightColumn, TimeToEventOptions options)
    {
        options.Validate();
        SchemaErrors.RequireName(timeColumnName, nameof(timeColumnName));
        if (eventColumnName is not null || options.UpperTimeColumnName is null)
            SchemaErrors.RequireName(eventColumnName!, nameof(eventColumnName));
        string[] features = featureColumnNames is [] ? [] : SchemaErrors.RequireNames(featureColumnNames, nameof(featureColumnNames));
        string[] others = [.. new[] { eventColumnName, options.UpperTimeColumnName }.OfType<string>()];
        string? group = options.GroupColumnName;

        // The default method may learn from a group's name, since it only keeps the group in one fold.
        bool mayShareGroup = options.Method == TimeToEventMethod.TreeFlow && features.Contains(group);
        string?[] all = [timeColumnName, .. others, .. features, mayShareGroup ? null : group];
        if (all.OfType<string>().CountBy(name => name).FirstOrDefault(count => count.Value > 1).Key is { } twice)
        {
            throw new ArgumentException($"Column '{twice}' is named twice among the time, the event, the upper time, the group and the features. "
                + "Give each its own column.");
        }

        _columns = new(timeColumnName, eventColumnName, options.UpperTimeColumnName, AreDurations: false);
        _table = new(features, weightColumn)
        {
            LabelColumn = timeColumnName,
            OtherLabelColumns = others,
            GroupColumn = group,
            MostColumns = TableRequest.MostFeatureSlots,
            MostDenseColumns = FeatureChoice.AssuredFeatures,
        };
    }

    /// <summary>Throws unless the label's columns have types that can be used, and says whether the times are durations.</summary>
    public static EventColumns CheckLabel(SchemaShape schema, EventColumns columns)
    {
        const string TimeMend = "Use a number or a TimeSpan: the time since the row's own start, such as its end date less its start date.";
        const string EventMend = "Use true or 1 where the event came, and false or 0 where it has not come yet.";
        DataViewType time = ColumnChecks.RequireScalar(schema, "Time", columns.Time, type => type is NumberDataViewType or TimeSpanDataViewType, TimeMend);
        bool areDurations = time is TimeSpanDataViewType;
        if (columns.Event is not null)
            ColumnChecks.RequireScalar(schema, "Event", columns.Event, type => type is NumberDataViewType or BooleanDataViewType, EventMend);
        if (columns.UpperTime is not null)
        {
            bool IsLikeTime(DataViewType type) => areDurations ? type is TimeSpanDataViewType : type is NumberDataViewType;
            string mend = $"Use {(areDurations ? "a TimeSpan" : "a number")}, as '{columns.Time}' does.";
            ColumnChecks.RequireScalar(schema, "Upper time", columns.UpperTime, IsLikeTime, mend);
        }
        return columns with { AreDurations = areDurations };
    }

    public EventColumns Check(SchemaShape schema)
    {
        _table.Check(schema);
        return CheckLabel(schema, _columns);
    }

    public (TrainingData Data, EventColumns Columns) Read(IDataView input, TimeToEventOptions options, TrainingContext context)
    {
        ArgumentNullException.ThrowIfNull(input);
        EventColumns columns = Check(Shapes.Of(input.Schema));
        TableRequest request = _table with { CheckLabel = (label, row) => columns.Read(label, row) is not null };
        return (TableReader.Read(input, request, options, context), columns);
    }
}
