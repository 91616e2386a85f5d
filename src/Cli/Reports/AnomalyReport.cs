using Microsoft.ML;
using Microsoft.ML.Data;
using OxyPlot;
using static System.FormattableString;
using static MLNet.TreeFlow.Cli.ReportText;

namespace MLNet.TreeFlow.Cli;

/// <summary>The page of an anomaly detector: how the scores are spread, and why the oddest rows are odd.</summary>
internal static class AnomalyReport
{
    /// <summary>How to read the flags of rows that the detector was fitted to.</summary>
    public const string TrainingCaveat = "These same rows set the alarm, so it flags about that share of them, and any that break a rule. "
        + "If more are wrong, some can go unflagged. Check the highest scores too.";

    private const int MostRows = 50;

    /// <summary>So many halvings narrow the range of a float, about 2^129, to about 2^-71.</summary>
    private const int Halvings = 200;

    /// <summary>Draws the page. <paramref name="lines"/> has each row's line in its file.</summary>
    public static string Render(
        string source, TreeFlowAnomalyTransformer detector, IDataView data, int top, IEnumerable<long> lines, bool isTrainingData = false)
    {
        OddRows odd = OddRows.Find(detector, data, 0, lines);
        OddRow[][] groups = odd.Groups(Math.Clamp(top, 0, MostRows));
        ReportValue[] sample = SampleOfScores(detector, data);
        var page = new Page($"Odd rows in {source}");
        KeyValuePair<string, int>[] blamed = Blamed(odd);
        page.Verdict(
            Invariant($"Flagged: {odd.Flagged:N0} of {Count(odd.Count, "row")}."),
            isTrainingData ? "" : AgainstChance(odd, detector.FalseAlarmRate),
            blamed.Length == 0 ? "" : $"The flags point most often at {Some(blamed.Select(count => count.Key))}.",
            odd.Oddest is [{ IsFlagged: true } oddest, ..] ? Invariant($"The oddest is line {oddest.Line}: {oddest.Sentences.First()}.") : "");
        page.Paragraph($"The alarm is set so that at most about {Percent(detector.FalseAlarmRate)} of ordinary rows raise it by chance, "
            + $"so a flag is a reason to look, and no proof of an error.{Sampled(sample.Length, odd.Count)}");
        if (isTrainingData)
            page.Paragraph(TrainingCaveat);
        IEnumerable<string> unblamed = detector.Model.Columns.Select(column => column.Name).Except(blamed.Select(count => count.Key));
        var flags = blamed.Select(count => (count.Key, Invariant($"{count.Value:N0}")));
        ColumnTable.Add(page, "Flags that point at it", [.. flags, .. unblamed.Select(name => (name, "0"))], data);
        page.Heading("The scores");
        page.Figures(Histogram(sample, [.. groups.Select(group => group[0].Score)], Threshold(detector)));
        if (groups.Length > 0)
        {
            page.Heading("The oddest rows");
            page.Paragraph("Each is named by its line in the file, or in Parquet by its row. Rows that are odd for the same reason are shown once. "
                + $"A bar is how much a value makes its row odd, and two values that are odd only together both get a long one.{odd.CountingNote}");
            page.Figures(groups.Select(Reasons));
        }

        page.Section("The rules that it checks", [.. detector.Model.Rules.Select(rule => rule.ToString())]);
        return page.ToString();
    }

    /// <summary>The lowest score that is flagged, or NaN if none can be.</summary>
    public static double Threshold(TreeFlowAnomalyTransformer detector)
    {
        double low = -float.MaxValue;
        double high = float.MaxValue;
        if (detector.Model.PValue(high) > detector.FalseAlarmRate)
            return double.NaN;
        for (int step = 0; step < Halvings; step++)
        {
            double middle = (low + high) / 2;
            if (detector.Model.PValue(middle) <= detector.FalseAlarmRate)
                high = middle;
            else
                low = middle;
        }

        return high;
    }

    /// <summary>How many flagged rows have each column as their first finding, the commonest first.</summary>
    private static KeyValuePair<string, int>[] Blamed(OddRows odd) =>
    [
        .. odd.Oddest
            .Where(row => row is { IsFlagged: true, Findings.Count: > 0 })
            .CountBy(row => row.Findings[0].Column)
            .OrderByDescending(count => count.Value),
    ];

    private static string AgainstChance(OddRows odd, double rate)
    {
        // The alarm was itself set from a sample, so its true rate may well be twice the stated one.
        const double Slack = 2;
        const double StandardErrors = 3;
        double expected = rate * odd.Count;
        bool isMore = odd.Flagged > (Slack * expected) + (StandardErrors * Math.Sqrt(expected));
        return Invariant($"That is {(isMore ? "far more" : "not clearly more")} than the {expected:N0} or so that chance would give.");
    }

    private static ReportValue[] SampleOfScores(TreeFlowAnomalyTransformer detector, IDataView data)
    {
        using IEnumerator<float> scores = detector.Transform(data).GetColumn<float>("Score").GetEnumerator();
        return RowSample.Take(scores.MoveNext, () => new ReportValue(scores.Current), RowSample.Capacity).Kept;
    }

    private static Figure Histogram(ReportValue[] sample, float[] oddest, double threshold)
    {
        var scale = new NumberScale([sample, [.. oddest.Select(score => new ReportValue(score)).TakeLast(1)]], include: threshold);
        double[] shares = scale.Shares(sample);

        // The axis leaves room above the tallest bar, where the oddest rows stand as dots.
        var shareAxis = Chart.Shares("Share of rows", 1.12 * shares.Max());
        double dotHeight = 0.95 * shareAxis.Maximum;
        var chart = new Chart(scale.ToAxis("Score", upright: false), shareAxis, height: 300, wide: true);
        chart.Bars("All rows", OxyColor.FromAColor(190, Chart.Blue), shares.Select((share, bin) => (scale.Edge(bin), scale.Edge(bin + 1), 0.0, share)));
        chart.Dots("The oddest rows", OxyColor.FromAColor(170, Chart.Ink), 3.5, oddest.Select(score => new DataPoint(scale.Place(score), dotHeight)));
        if (!double.IsNaN(threshold))
            chart.Line(Invariant($"Alarm at {threshold:0.0}"), Chart.Orange, [new(threshold, 0), new(threshold, shareAxis.Maximum)], LineStyle.Dash);
        string alarm = double.IsNaN(threshold)
            ? "There were too few rows to set an alarm at this rate, so none is flagged."
            : "Rows to the right of the dashed line are flagged.";
        return new("How odd the rows are", chart, $"Typical rows score near 0, and the farther right a row lies, the odder it is. {alarm}{scale.Note}");
    }

    private static Figure Reasons(OddRow[] group)
    {
        OddRow row = group[0];
        var chart = new Chart(
            Chart.Numbers("Contribution", 0, Chart.Headroom * row.Findings.Select(finding => finding.Contribution).Append(1).Max()),
            Chart.Names(null, [.. row.Findings.Select(finding => Describe(finding, 20)).DefaultIfEmpty("none")], limit: 40),
            height: 60 + (Chart.RowHeight * Math.Max(1, row.Findings.Count)));
        chart.Bars(null, row.IsFlagged ? Chart.Orange : Chart.Blue, row.Findings.Select((finding, place) => Chart.RowBar(place, finding.Contribution)));

        string title = Invariant($"Line {row.Line}: score {Number(Math.Round(row.Score, 1))}, {(row.IsFlagged ? "flagged" : "not flagged")}");
        string caption = row.Findings is [var first, ..] ? $"Look first at {Describe(first, 60)}." : "This row is within the ordinary.";
        IEnumerable<string> alike = group.Length == 1
            ? []
            : [$"{Count(group.Length, "row")} have this reason, \"{row.Findings[0].Reason}\". The others' lines: {OddRows.OtherLines(group)}"];
        return new(title, chart) { Note = caption, Facts = [.. row.Sentences, .. alike] };
    }

    private static string Describe(AnomalyFinding finding, int limit) =>
        $"{Line(finding.Part is null ? finding.Column : $"{finding.Column}, {finding.Part}", limit)} = {Line(finding.Value, limit)}";
}
