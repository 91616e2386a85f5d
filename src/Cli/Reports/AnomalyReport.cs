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
    public const string TrainingCaveat = "The detector learned from these same rows, so a wrong one can go unflagged, above all in a small file. Check the highest scores too.";

    private const int MostRows = 50;
    private const int MostReasons = 5;

    /// <summary>Draws the page. <paramref name="lines"/> has each row's line in its file.</summary>
    public static string Render(string source, TreeFlowAnomalyTransformer detector, IDataView data, int top, IEnumerable<long> lines, bool isTrainingData = false)
    {
        Scores scores = Score(detector, data, Math.Clamp(top, 0, MostRows));
        var page = new Page($"Odd rows in {source}");
        page.Paragraph(Invariant($"Flagged: {scores.Flagged:N0} of {Count(scores.Count, "row")}. The alarm is set so that at most about {Percent(detector.FalseAlarmRate)} of ordinary rows ")
            + $"raise it by chance, so a flag is a reason to look, and no proof of an error.{Sampled(scores.Sample.Length, scores.Count)}");
        if (isTrainingData)
            page.Paragraph(TrainingCaveat);
        page.Figures(Histogram(scores, Threshold(detector)));
        if (scores.Oddest.Count > 0)
        {
            page.Heading(scores.Oddest.Count == 1 ? "The oddest row" : $"The {Count(scores.Oddest.Count, "oddest row")}");
            page.Paragraph("Each is named by its line in the file, or in Parquet by its row. Two values that are odd only together both get a long bar.");
            page.Figures(Explain(detector, data, scores.Oddest, lines));
        }

        return page.ToString();
    }

    /// <summary>The lowest score that is flagged, or NaN if none can be.</summary>
    public static double Threshold(TreeFlowAnomalyTransformer detector)
    {
        double low = -float.MaxValue, high = float.MaxValue;
        if (detector.Model.PValue(high) > detector.FalseAlarmRate)
            return double.NaN;
        for (int step = 0; step < 200; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = detector.Model.PValue(middle) <= detector.FalseAlarmRate ? (low, middle) : (middle, high);
        }

        return high;
    }

    private static Scores Score(TreeFlowAnomalyTransformer detector, IDataView data, int top)
    {
        IDataView scored = detector.Transform(data);
        DataViewSchema.Column scoreColumn = scored.Schema["Score"], flagColumn = scored.Schema["PredictedLabel"];
        using DataViewRowCursor cursor = scored.GetRowCursor([scoreColumn, flagColumn]);
        Func<float> score = RowSample.Getter<float>(cursor, scoreColumn);
        Func<bool> isFlagged = RowSample.Getter<bool>(cursor, flagColumn);
        var oddest = new PriorityQueue<OddRow, (float Score, long Earliness)>();
        long flagged = 0;
        var (sample, count) = RowSample.Take(MoveNext, () => new ReportValue(score()), RowSample.Capacity);
        return new(sample, count, flagged, [.. oddest.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)]);

        bool MoveNext()
        {
            if (!cursor.MoveNext())
                return false;
            var row = new OddRow(cursor.Position, score(), isFlagged());
            flagged += row.IsFlagged ? 1 : 0;
            oddest.Enqueue(row, (row.Score, -row.Position));
            if (oddest.Count > top)
                oddest.Dequeue();
            return true;
        }
    }

    private static Figure Histogram(Scores scores, double threshold)
    {
        var scale = new NumberScale([scores.Sample, [.. scores.Oddest.Select(row => new ReportValue(row.Score)).TakeLast(1)]], include: threshold);
        double[] shares = scale.Shares(scores.Sample);
        var shareAxis = Chart.Shares("Share of rows", 1.12 * shares.Max());
        var chart = new Chart(scale.ToAxis("Score", upright: false), shareAxis, height: 300, wide: true);
        chart.Bars("All rows", OxyColor.FromAColor(190, Chart.Blue), shares.Select((share, bin) => (scale.Edge(bin), scale.Edge(bin + 1), 0.0, share)));
        chart.Dots("The oddest rows", OxyColor.FromAColor(170, Chart.Ink), 3.5, scores.Oddest.Select(row => new DataPoint(scale.Place(row.Score), 0.95 * shareAxis.Maximum)));
        if (!double.IsNaN(threshold))
            chart.Line(Invariant($"Alarm at {threshold:0.0}"), Chart.Orange, [new(threshold, 0), new(threshold, shareAxis.Maximum)], LineStyle.Dash);
        string alarm = double.IsNaN(threshold) ? "There were too few rows to set an alarm at this rate, so none is flagged." : "Rows to the right of the dashed line are flagged.";
        return new("How odd the rows are", chart, $"Typical rows score near 0, and the farther right a row lies, the odder it is. {alarm}{scale.Note}");
    }

    // Contributions are costly, so a second pass asks for them in the oddest rows alone.
    private static Figure[] Explain(TreeFlowAnomalyTransformer detector, IDataView data, List<OddRow> oddest, IEnumerable<long> lines)
    {
        IRowToRowMapper mapper = detector.GetRowToRowMapper(data.Schema);
        DataViewSchema.Column column = mapper.OutputSchema["FeatureContributions"];
        VBuffer<ReadOnlyMemory<char>> slotNames = default;
        column.GetSlotNames(ref slotNames);
        string[] names = [.. slotNames.DenseValues().Select(name => name.ToString())];

        using DataViewRowCursor cursor = data.GetRowCursor(data.Schema);
        using DataViewRow mapped = mapper.GetRow(cursor, [column]);
        var contributions = RowSample.Getter<VBuffer<float>>(mapped, column);
        using IEnumerator<long> line = lines.GetEnumerator();
        var reasons = new Dictionary<long, (long Line, Reason[] Largest)>();
        HashSet<long> wanted = [.. oddest.Select(row => row.Position)];
        while (reasons.Count < wanted.Count && cursor.MoveNext() && line.MoveNext())
        {
            if (wanted.Contains(cursor.Position))
                reasons[cursor.Position] = (line.Current, [.. contributions().DenseValues().Zip(names).OrderByDescending(slot => slot.First).Take(MostReasons).Select(slot => new Reason(slot.Second, ValueOf(slot.Second), slot.First))]);
        }

        return [.. oddest.Select(row => Reasons(row, reasons[row.Position].Line, reasons[row.Position].Largest))];

        string? ValueOf(string name) => ReportValue.CanRead(data, name) ? ReportValue.Reader(cursor, name)().ToString() : null;
    }

    private static Figure Reasons(OddRow row, long line, Reason[] reasons)
    {
        var chart = new Chart(
            Chart.Numbers("Contribution to the score", 0, 1.04 * Math.Max(1, reasons[0].Contribution)),
            Chart.Names(null, [.. reasons.Select(reason => reason.Describe(20))], limit: 40),
            height: 60 + (22 * reasons.Length));
        chart.Bars(null, row.IsFlagged ? Chart.Orange : Chart.Blue, reasons.Select((reason, place) => (0.0, reason.Contribution, place - 0.35, place + 0.35)));
        return new(
            Invariant($"Line {line}: score {Number(Math.Round(row.Score, 1))}, {(row.IsFlagged ? "flagged" : "not flagged")}"),
            chart,
            "A bar is how far the score would fall if that value were an ordinary one." + (reasons[0].Contribution > 0 ? $" Look first at {reasons[0].Describe(60)}." : ""));
    }

    private readonly record struct OddRow(long Position, float Score, bool IsFlagged);

    private sealed record Scores(ReportValue[] Sample, long Count, long Flagged, List<OddRow> Oddest);

    private sealed record Reason(string Column, string? Value, double Contribution)
    {
        public string Describe(int limit) => Value is null ? Line(Column, limit) : $"{Line(Column, limit)} = {Line(Value, limit)}";
    }
}
