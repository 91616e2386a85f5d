using Microsoft.ML;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Feeds rows to <see cref="TimeToEventMetrics"/>. A first pass reads their times, which decide where the curves are judged.</summary>
internal static class TimeToEventEvaluator
{
    public static TimeToEventMetrics Evaluate(Host host, ITransformer model, IDataView data)
    {
        var (last, input) = LastStage.Of<TimeToEventTransformer>(
            model, data, "which predicts no survival. Pass what Regression.Trainers.TimeToEvent fitted, or a chain that ends in it.");
        EventColumns columns = TimeToEventRequest.CheckLabel(Shapes.Of(input.Schema), last.Columns);
        var label = InputSet.Of(input.Schema, columns.Time, columns.Event, columns.UpperTime);

        var labelAlone = new ScoringPlan(InputSet.Empty, []) { Label = label };
        EventTime?[] all = [.. ScoringBlock.EachLabelledRow(labelAlone, input).Select((block, row) => columns.Read(block.Labels(0, 1), row))];
        EventTime[] known = [.. all.OfType<EventTime>()];
        if (known.Length == 0)
        {
            throw new ArgumentException(
                Invariant($"None of the data's {all.Length:N0} rows has a value in time column '{columns.Time}'. Evaluate on rows with times."),
                nameof(data));
        }
        if (known.Length < all.Length)
            host.Warn(TableReader.SkippedRowsWarning(all.Length - known.Length, columns.Time));

        // The times are read again beside their features, in case the view does not keep its order.
        double[] times = TimeToEventMetrics.TimesFor(known);
        var state = new double[last.Model.Law.StateWidth];
        List<(EventTime Time, float[] Curve, double LogLikelihood)> scored = [];
        foreach (var (row, block) in ScoringBlock.EachLabelledRow(last.Plan with { Label = label }, input).Index())
        {
            if (columns.Read(block.Labels(0, 1), row) is not { } time)
                continue;
            last.Model.Law.Prepare(block.Features(0, 1), state);
            float[] curve = Array.ConvertAll(times, each => (float)last.Model.SurvivalOf(state, each));
            scored.Add((time, curve, last.Model.LogLikelihoodOf(state, time)));
        }

        double logLikelihood = scored.Average(row => row.LogLikelihood);
        var metrics = new TimeToEventMetrics([.. scored.Select(row => row.Time)], [.. scored.Select(row => row.Curve)], logLikelihood);
        if (columns.UpperTime is not null && double.IsNaN(metrics.IntegratedBrierScore))
            host.Warn($"The intervals that end at '{columns.UpperTime}' are too wide for a Brier score, which is NaN. Compare models by LogLikelihood.");
        return metrics;
    }
}
