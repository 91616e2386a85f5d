using Microsoft.ML;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary>The columns of a file that make up a time to event.</summary>
internal sealed record EventChoice(FileColumn Time, FileColumn Event, FileColumn? Group);

internal sealed class TimeToEventRecipe : Recipe
{
    private const string EventMend = "Use true, yes or 1 where the event came, and false, no or 0 where it has not come yet.";

    private readonly EventChoice _columns;
    private readonly double[]? _horizons;

    public TimeToEventRecipe(Invocation run, DataFile file, FileColumn[] features, EventChoice columns, double[]? horizons)
        : base(run, file, features, columns.Time, columns.Group, CheckedEvent(columns))
    {
        _columns = columns;
        _horizons = horizons;
    }

    public override bool ReportsHeldOutRows => true;

    /// <summary>Events and censored rows are held out in equal shares. Each row is checked here, where its line is known.</summary>
    public override RowSplit Split()
    {
        IEnumerable<object?> events = ViewRows.Read(Data, [Data.Schema[_columns.Event.Name]]).Select(row => ResultWriter.ForJson(row[0]));
        IEnumerable<object?> times = ViewRows.Read(Data, [Data.Schema[_columns.Time.Name]]).Select(row => row[0]);
        IEnumerable<object?> knownTimes = Labels().Zip(times, (label, time) => label is null ? null : time);
        object?[] kinds = [.. knownTimes.Zip(events, Source.Lines()).Select(row => (object?)KindOf(row.First, row.Second, row.Third))];
        return KeepingGroups(new(Data, kinds, Run.Seed, fewestGroups: kinds.OfType<bool>().Distinct().Count()));
    }

    public override Fitted Fit(MLContext ml, IDataView rows)
    {
        var model = Run.Train("Fitting", new TimeToEventOptions { GroupColumnName = _columns.Group?.Name }, options =>
            ml.Regression.Trainers.TimeToEvent(_columns.Time.Name, _columns.Event.Name, FeatureNames, _horizons, options: options).Fit(rows));
        return new(
            model,
            heldOut => Quality(ml.Regression.EvaluateTimeToEvent(model, heldOut)),
            heldOut => SurvivalReport.Render(Source.Path, model, heldOut, FeatureNames));
    }

    /// <summary>The event column as it is to be read: yes and no are otherwise categories.</summary>
    private static FileColumn CheckedEvent(EventChoice columns)
    {
        if (columns.Time.Type is not (ColumnType.Number or ColumnType.Clock))
        {
            throw new InputException($"--label is '{columns.Time.Name}', which does not hold numbers or durations. "
                + "Name the time from each row's start to its event or last look, such as a number of days.");
        }

        if (columns.Event == columns.Time || columns.Event == columns.Group)
        {
            string role = columns.Event == columns.Time ? "label" : "group";
            throw new InputException($"--event is '{columns.Event.Name}', which is also the {role}. Name the column that says whether the event came.");
        }

        if (columns.Event.Type == ColumnType.Number)
            return columns.Event;
        return columns.Event.FitsBoolean
            ? columns.Event with { Type = ColumnType.Boolean }
            : throw new InputException($"--event is '{columns.Event.Name}', which holds more than true and false. {EventMend}");
    }

    private static Measure[] Quality(TimeToEventMetrics metrics) =>
    [
        new("HeldOutEvents", metrics.EventCount, "Held-out rows whose event came."),
        new("Concordance", metrics.Concordance, "Pairs of rows put in the right order. 0.5 is chance."),
        new("IntegratedBrierScore", metrics.IntegratedBrierScore, "The squared error of the curves. Lower is better."),
        new("BaselineBrierScore", metrics.BaselineBrierScore, "The same for one curve for all rows."),
        new("LogLikelihood", metrics.LogLikelihood, "Mean log-likelihood of the times. Higher is better."),
    ];

    /// <summary>Whether a row's event came, or null if it has no time.</summary>
    private bool? KindOf(object? time, object? happened, long line)
    {
        if (time is null)
            return null;
        if (time is TimeSpan { Ticks: < 0 } or < 0.0 or double.PositiveInfinity)
        {
            throw new InputException(Invariant($"'{_columns.Time.Name}' is {time} on line {line} of '{Source.Path}'. ")
                + "A time to an event is finite, and 0 or more. Correct the row, or remove it.");
        }

        return happened switch
        {
            true or 1.0 => true,
            false or 0.0 => false,
            _ => throw new InputException(Invariant($"'{_columns.Event.Name}' is {happened ?? "missing"} on line {line} of '{Source.Path}'. {EventMend}")),
        };
    }
}
