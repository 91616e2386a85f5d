using Microsoft.ML;
using Microsoft.ML.Data;
using OxyPlot;
using static MLNet.TreeFlow.Cli.ReportText;

namespace MLNet.TreeFlow.Cli;

/// <summary>The page of a regression: its intervals on held-out rows, and whether they hold the truth as often as they promise.</summary>
internal static class RegressionReport
{
    private const int MostRows = 5000;
    private const int MostIntervals = 50;

    /// <summary>The probability of the intervals that the page's sentences speak of, and its complement.</summary>
    private const double MainLevel = 0.9;
    private const double MissedShare = 0.1;

    /// <summary>The probabilities of the central intervals. That of 0 is the median.</summary>
    private static readonly double[] Levels = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95];

    /// <summary>Renders the page. <paramref name="heldOut"/> has the model's feature column and the label.</summary>
    public static string Render(string source, TreeFlowRegressionTransformer model, IDataView heldOut, string label)
    {
        var (rows, count) = Predict(model, heldOut, label);
        var page = new Page($"Predicting {Name(label)} in {source}");
        if (rows.Length == 0)
        {
            page.Verdict(NoLabels(label));
            return page.ToString();
        }

        double width = rows.Select(row => row.Upper(MainLevel) - row.Lower(MainLevel)).Order().ElementAt(rows.Length / 2);
        string held = Percent(Coverage(rows, MainLevel));
        string unit = rows[0].Label.IsTime ? " days" : rows[0].Label.IsHours ? " hours" : "";
        (string Column, double Evidence)[] links = ScreeningReport.Links(heldOut, label);
        page.Verdict(
            $"On {Count(rows.Length, "row")}, the model's 90% intervals held the true value {held} of the time, {Soundness(rows)}.",
            $"A typical one is {Number(width, spread: width)}{unit} wide.",
            Error(rows, unit),
            ScreeningReport.Strongest(links, label));
        page.Paragraph(FairCheck + Sampled(rows.Length, count));
        ColumnTable.Add(page, $"Link with {Name(label)}", [(label, "the label"), .. ColumnTable.Links(links)], heldOut);
        page.Heading("Its intervals");
        page.Figures(Intervals(rows, label), Calibration(rows));
        return page.ToString();
    }

    private static (Prediction[] Rows, long Count) Predict(TreeFlowRegressionTransformer model, IDataView data, string label)
    {
        double[] probabilities = [.. Levels.Skip(1).Reverse().Select(level => (1 - level) / 2), .. Levels.Select(level => (1 + level) / 2)];
        IRowToRowMapper mapper = model.WithQuantiles(probabilities).GetRowToRowMapper(data.Schema);
        DataViewSchema.Column column = mapper.OutputSchema["Quantiles"];
        using DataViewRowCursor cursor = data.GetRowCursor(data.Schema);
        using DataViewRow mapped = mapper.GetRow(cursor, [column]);
        Type item = ((VectorDataViewType)column.Type).ItemType.RawType;
        Func<double[]> quantiles = item == typeof(DateTime) ? Quantiles<DateTime>(time => ReportValue.Of(time).Number)
            : item == typeof(TimeSpan) ? Quantiles<TimeSpan>(span => ReportValue.Of(span).Number)
            : Quantiles<float>(number => number);
        Func<ReportValue> truth = ReportValue.Reader(cursor, label);

        // A label that equals a Single quantile must not miss it by a rounding.
        return RowSample.Take(MoveToLabelled, () => new Prediction(item == typeof(float) ? new((float)truth().Number) : truth(), quantiles()), MostRows);

        Func<double[]> Quantiles<T>(Func<T, double> toNumber)
        {
            var vector = RowSample.Getter<VBuffer<T>>(mapped, column);
            return () => [.. vector().DenseValues().Select(toNumber)];
        }

        bool MoveToLabelled()
        {
            while (cursor.MoveNext())
            {
                if (!double.IsNaN(truth().Number))
                    return true;
            }

            return false;
        }
    }

    private static string Soundness(Prediction[] rows)
    {
        // Two standard errors, but never so fine that a point or two counts as a failure.
        const double LeastGap = 0.025;
        double gap = Coverage(rows, MainLevel) - MainLevel;
        double chance = Math.Max(LeastGap, 2 * Math.Sqrt(MainLevel * MissedShare / rows.Length));
        return gap < -chance ? "so they are too narrow for these rows" : gap > chance ? "which is on the safe side" : "about as they should";
    }

    private static string Error(Prediction[] rows, string unit)
    {
        double middle = rows.Select(row => row.Truth).Order().ElementAt(rows.Length / 2);
        double error = rows.Average(row => Math.Abs(row.Truth - row.Median));
        double baseline = rows.Average(row => Math.Abs(row.Truth - middle));
        return $"The predicted median is off by {Number(error, spread: error)}{unit} on average, "
            + $"against {Number(baseline, spread: baseline)} for one fixed guess.";
    }

    private static double Coverage(Prediction[] rows, double level) => (double)rows.Count(row => row.IsWithin(level)) / rows.Length;

    private static Figure Intervals(Prediction[] rows, string label)
    {
        const double HalfBar = 0.38;
        Prediction[] shown = [.. rows.Take(MostIntervals).OrderBy(row => row.Median)];
        var scale = new NumberScale([Values(row => row.Truth), Values(row => row.Lower(MainLevel)), Values(row => row.Upper(MainLevel))]);
        var order = Chart.Numbers("Rows, in order of prediction", -1, shown.Length);
        order.LabelFormatter = _ => "";
        order.MajorTickSize = 0;
        order.MajorGridlineStyle = LineStyle.None;
        var chart = new Chart(order, scale.ToAxis(label, upright: true), height: 350);
        foreach (var (level, colour) in new[] { (MainLevel, "#BBD9EC"), (0.5, "#62A8D0") })
        {
            chart.Bars($"{Percent(level)} interval", OxyColor.Parse(colour), shown
                .Select((row, place) => (place - HalfBar, place + HalfBar, scale.Place(row.Lower(level)), scale.Place(row.Upper(level)))));
        }

        foreach (bool within in (bool[])[true, false])
        {
            chart.Dots(within ? "Truth" : "Missed", within ? Chart.Ink : Chart.Orange, within ? 2.3 : 3, shown.Index()
                .Where(row => row.Item.IsWithin(MainLevel) == within)
                .Select(row => new DataPoint(row.Index, scale.Place(row.Item.Truth))));
        }

        return new(
            $"Intervals for {Count(shown.Length, "row")}{(shown.Length < rows.Length ? " picked at random" : "")}",
            chart,
            "Each bar is where the model expected one row's value, and the dot is the truth. "
            + $"About 9 dots in 10 should lie on their bars, and shorter bars are more useful.{scale.Note}");

        ReportValue[] Values(Func<Prediction, double> of) => [.. shown.Select(row => row.Label with { Number = of(row) })];
    }

    private static Figure Calibration(Prediction[] rows)
    {
        Chart chart = CalibrationChart.Create("Share of true values promised", "Share held", rows.Length);
        DataPoint[] held = [.. Levels.Skip(1).Select(level => new DataPoint(level, Coverage(rows, level)))];
        chart.Line(null, Chart.Blue, held);
        chart.Dots("This model", Chart.Blue, 3.5, held);
        return new(
            "Do the intervals keep their promise?",
            chart,
            "Dots in or near the grey band, which allows for chance, mean yes. "
            + "Below it the intervals are too narrow. Above it they are wider than needed, or the label often repeats one value.");
    }

    /// <summary>A row's label, and its quantiles in ascending order: the median, with the ends of each interval on either side.</summary>
    private sealed record Prediction(ReportValue Label, double[] Quantiles)
    {
        public double Truth => Label.Number;

        public double Median => Lower(0);

        public double Lower(double level) => Quantiles[(Quantiles.Length / 2) - Array.IndexOf(Levels, level)];

        public double Upper(double level) => Quantiles[(Quantiles.Length / 2) + Array.IndexOf(Levels, level)];

        public bool IsWithin(double level) => Truth >= Lower(level) && Truth <= Upper(level);
    }
}
