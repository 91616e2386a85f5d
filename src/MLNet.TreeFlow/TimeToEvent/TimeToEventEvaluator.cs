using Microsoft.ML;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Feeds rows to <see cref="TimeToEventMetrics"/>. A first pass reads their times, which decide where the curves are judged.</summary>
internal static class TimeToEventEvaluator
{
    public static TimeToEventMetrics Evaluate(Host host, ITransformer model, IDataView data)
    {
        (TimeToEventTransformer last, data) = LastStage.Of<TimeToEventTransformer>(
            model, data, "which predicts no survival. Pass what Regression.Trainers.TimeToEvent fitted, or a chain that ends in it.");
        EventColumns columns = TimeToEventRequest.CheckLabel(Shapes.Of(data.Schema), last.Columns);
        var label = new InputSet([.. new[] { columns.Time, columns.Event, columns.UpperTime }.OfType<string>().Select(name => InputColumn.Of(data.Schema[name]))]);

        EventTime?[] all = [.. Rows(new(InputSet.Empty, []) { Label = label }, data).Select((block, row) => columns.Read(block.Labels(0, 1), row))];
        EventTime[] known = [.. all.OfType<EventTime>()];
        if (known.Length == 0)
            throw new ArgumentException(Invariant($"None of the data's {all.Length:N0} rows has a value in time column '{columns.Time}'. Evaluate on rows with times."), nameof(data));
        if (known.Length < all.Length)
            host.Warn(TableReader.SkippedRowsWarning(all.Length - known.Length, columns.Time));

        // The times are read again beside their features, in case the view does not keep its order.
        double[] times = TimeToEventMetrics.TimesFor(known);
        var state = new double[last.Model.Law.StateWidth];
        List<(EventTime Time, float[] Curve, double LogLikelihood)> scored = [];
        foreach (var (row, block) in Rows(last.Plan with { Label = label }, data).Index())
        {
            if (columns.Read(block.Labels(0, 1), row) is not { } time)
                continue;
            last.Model.Law.Prepare(block.Features(0, 1), state);
            scored.Add((time, Array.ConvertAll(times, each => (float)last.Model.SurvivalOf(state, each)), last.Model.LogLikelihoodOf(state, time)));
        }

        var metrics = new TimeToEventMetrics([.. scored.Select(row => row.Time)], [.. scored.Select(row => row.Curve)], scored.Average(row => row.LogLikelihood));
        if (columns.UpperTime is not null && double.IsNaN(metrics.IntegratedBrierScore))
            host.Warn($"The intervals that end at '{columns.UpperTime}' are too wide for a Brier score, which is NaN. Compare models by LogLikelihood.");
        return metrics;
    }

    /// <summary>One block, which holds each row in turn.</summary>
    private static IEnumerable<ScoringBlock> Rows(ScoringPlan plan, IDataView data)
    {
        using DataViewRowCursor cursor = data.GetRowCursor([.. plan.Features.Find(data.Schema), .. plan.Label.Find(data.Schema)]);
        var block = new ScoringBlock(plan, cursor, readLabel: true, readIds: false, capacity: 1);
        while (cursor.MoveNext())
        {
            block.Clear();
            block.Add();
            yield return block;
        }
    }
}
