using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Reads a row's time, and then its event and its upper time where those columns are named.</summary>
/// <param name="Time">The column of times.</param>
/// <param name="Event">The column that says whether the event came then.</param>
/// <param name="UpperTime">The column of times by which it had come.</param>
/// <param name="AreDurations">Whether the times are lengths of time, which are read in seconds and counted in days.</param>
internal sealed record EventColumns(string Time, string? Event, string? UpperTime, bool AreDurations)
{
    /// <summary>Null if the row has no time at all.</summary>
    /// <exception cref="ArgumentException">The values make no sense.</exception>
    public EventTime? Read(ReadOnlySpan<double> values, long row)
    {
        double unit = AreDurations ? Clock.Day : 1;
        double time = values[0] / unit;
        double upper = UpperTime is null ? double.NaN : values[^1] / unit;
        if (time < 0 || double.IsInfinity(time))
            throw Fault("Time", Time, time, row, "Use the time from the start to the event or to the last look, which is finite and 0 or more.");
        if (upper < (double.IsNaN(time) ? 0 : time))
        {
            string least = double.IsNaN(time) ? "0" : Invariant($"its '{Time}' of {time}");
            throw Fault("Upper time", UpperTime, upper, row, $"That is below {least}. Give the time by which the event had come, or leave it missing.");
        }

        if (double.IsNaN(time) && !double.IsFinite(upper))
            return null;
        if (Event is not null && values[1] is not (0 or 1))
            throw Fault("Event", Event, values[1], row, "Use true or 1 where the event came, and false or 0 where it has not come yet.");

        if (double.IsFinite(upper) && upper != time)
            return new(time > 0 ? time : double.NegativeInfinity, upper);
        bool hasEvent = Event is null ? upper == time : values[1] == 1;
        return new(time, hasEvent ? time : double.PositiveInfinity);
    }

    /// <summary>The times of a table whose slots are these columns, and whose rows have been checked.</summary>
    public EventTime[] Read(Table table)
    {
        double[][] columns = [.. table.Slots.Select((_, slot) => table.Read(slot))];
        return [.. Enumerable.Range(0, table.RowCount).Select(row => Read(Array.ConvertAll(columns, column => column[row]), row)!.Value)];
    }

    private static ArgumentException Fault(string role, string? column, double value, long row, string mend) =>
        new(Invariant($"{role} column '{column}' is {(double.IsNaN(value) ? "missing" : Invariant($"{value}"))} in row {row}, counting from 0. {mend}"));
}
