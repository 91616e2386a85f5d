using Microsoft.ML;
using Microsoft.ML.Data;
using OxyPlot;
using static MLNet.TreeFlow.Cli.ReportText;

namespace MLNet.TreeFlow.Cli;

/// <summary>The page of a time to event: predicted curves beside what happened, for groups of risk.</summary>
internal static class SurvivalReport
{
    /// <summary>A gap between a predicted and an observed share is taken for chance within so many standard errors, or if it is this small.</summary>
    private const double StandardErrors = 3;
    private const double LeastGap = 0.05;

    private static readonly string[][] GroupNames =
        [["All rows"], ["Higher risk", "Lower risk"], ["High risk", "Middling risk", "Low risk"], ["Highest risk", "Higher risk", "Lower risk", "Lowest risk"]];

    public static string Render(string source, TimeToEventTransformer model, IDataView rows, string[] features)
    {
        var ml = new MLContext(1);
        TimeToEventMetrics metrics = ml.Regression.EvaluateTimeToEvent(model, rows);
        IDataView scored = model.Transform(rows);
        var links = ScreeningReport.Links(ml.Transforms.SelectColumns([.. features.Append("Score").Distinct()]).Fit(scored).Transform(scored), "Score");
        double extrapolated = scored.GetColumn<bool>("IsExtrapolated").Average(flag => flag ? 1.0 : 0);

        var page = new Page($"The time to an event in {source}");
        page.Verdict(
            $"Of {Count(metrics.RowCount, "row")}, {Percent((double)metrics.EventCount / metrics.RowCount)} had their event.",
            Ranking(metrics),
            Gain(metrics),
            Soundness(metrics),
            Guesses(extrapolated, model.Model.LongestFollowUp));
        page.Paragraph(FairCheck);
        if (links.Length > 0)
            ColumnTable.Add(page, "Link with the predicted time", [.. ColumnTable.Links(links)], rows);
        page.Heading("Its curves");
        page.Figures(Curves(metrics));
        page.Heading("The same in figures");
        int[] steps = [(metrics.Times.Count / 4) - 1, (metrics.Times.Count / 2) - 1, metrics.Times.Count - 1];
        page.Table(
            ["Group", "Rows", .. steps.Select(step => $"Lasting to {Number(metrics.Times[step], spread: metrics.Times[0])}: predicted, observed")],
            metrics.RiskGroups.Select((group, k) => (string[])[NameOf(metrics, k), Number(group.RowCount), .. steps.Select(step => Shares(group, step))]));
        return page.ToString();
    }

    private static string NameOf(TimeToEventMetrics metrics, int group) => GroupNames[metrics.RiskGroups.Count - 1][group];

    private static string Shares(RiskGroup group, int step) =>
        $"{Percent(group.Predicted[step])}, {(double.IsNaN(group.Observed[step]) ? "not followed so long" : Percent(group.Observed[step]))}";

    private static string Ranking(TimeToEventMetrics metrics) => double.IsNaN(metrics.Concordance)
        ? ""
        : $"Given two rows, the model says whose comes first {Percent(metrics.Concordance)} of the time, where a coin gets 50%.";

    private static string Guesses(double share, double longestFollowUp) => share > 0
        ? $"For {Percent(share)} of the rows the median lies beyond {Number(longestFollowUp)}, the longest follow-up in training, and is a guess."
        : "";

    private static string Gain(TimeToEventMetrics metrics) => metrics.IntegratedBrierScore < metrics.BaselineBrierScore
        ? $"Its curves err {Percent(1 - (metrics.IntegratedBrierScore / metrics.BaselineBrierScore))} less than one curve for all rows."
        : "Its curves are no better than one curve for all rows.";

    /// <summary>Judged halfway along, where most groups still have rows in sight.</summary>
    private static string Soundness(TimeToEventMetrics metrics)
    {
        int step = (metrics.Times.Count / 2) - 1;
        bool IsOff(RiskGroup group)
        {
            double share = group.Predicted[step];
            return Math.Abs(share - group.Observed[step]) > Math.Max(LeastGap, StandardErrors * Math.Sqrt(share * (1 - share) / group.RowCount));
        }

        string[] off = [.. metrics.RiskGroups.Index().Where(group => IsOff(group.Item)).Select(group => NameOf(metrics, group.Index))];
        return off.Length == 0 ? "" : $"They are further from what happened than chance explains for: {Some(off)}.";
    }

    private static Figure Curves(TimeToEventMetrics metrics)
    {
        double end = metrics.Times[^1] > 0 ? 1.02 * metrics.Times[^1] : 1;
        var chart = new Chart(Chart.Numbers("Time", 0, end), Chart.Shares("Share with no event yet", 1), height: 380, wide: true);
        IEnumerable<DataPoint> Points(IEnumerable<double> shares) => metrics.Times.Zip(shares, (time, share) => new DataPoint(time, share));
        foreach (var (k, group) in metrics.RiskGroups.Index())
        {
            chart.Line(NameOf(metrics, k), Chart.Palette[k], [new(0, 1), .. Points(group.Predicted)]);
            chart.Dots(null, Chart.Palette[k], 3, Points(group.Observed).Where(point => !double.IsNaN(point.Y)));
        }

        return new(
            "Predicted and observed survival",
            chart,
            "Rows are grouped by their predicted risk. A line is a group's mean predicted curve, and its dots are what happened (the Kaplan-Meier estimate). "
            + "Lines far apart mean that the features tell rows apart, and dots near their line mean that its chances can be trusted.");
    }
}
