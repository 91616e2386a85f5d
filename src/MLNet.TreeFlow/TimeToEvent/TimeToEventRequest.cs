using Microsoft.ML;
using Microsoft.ML.Data;
using static Microsoft.ML.SchemaShape.Column;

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
            throw new ArgumentException($"Column '{twice}' is named twice among the time, the event, the upper time, the group and the features. Give each its own column.");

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
        SchemaShape.Column Scalar(string role, string name, Func<DataViewType, bool> isAllowed, string mend)
        {
            SchemaShape.Column column = schema.FirstOrDefault(each => each.Name == name);
            if (column.Name is null)
                throw SchemaErrors.Missing(name, schema.Select(each => each.Name));
            return column is { Kind: VectorKind.Scalar, IsKey: false } && isAllowed(column.ItemType)
                ? column
                : throw new ArgumentException($"{role} column '{name}' is {TableRequest.Describe(column)}. {mend}");
        }

        bool areDurations = Scalar("Time", columns.Time, type => type is NumberDataViewType or TimeSpanDataViewType, "Use a number or a TimeSpan: the time since the row's own start, such as its end date less its start date.")
            .ItemType is TimeSpanDataViewType;
        if (columns.Event is not null)
            Scalar("Event", columns.Event, type => type is NumberDataViewType or BooleanDataViewType, "Use true or 1 where the event came, and false or 0 where it has not come yet.");
        if (columns.UpperTime is not null)
            Scalar("Upper time", columns.UpperTime, type => areDurations ? type is TimeSpanDataViewType : type is NumberDataViewType, $"Use {(areDurations ? "a TimeSpan" : "a number")}, as '{columns.Time}' does.");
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
        return (TableReader.Read(input, _table with { CheckLabel = (label, row) => columns.Read(label, row) is not null }, options, context), columns);
    }
}
