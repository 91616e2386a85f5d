using Microsoft.ML;
using OxyPlot;
using static System.FormattableString;
using static MLNet.TreeFlow.Cli.ReportText;

namespace MLNet.TreeFlow.Cli;

/// <summary>The page of a classifier: how often it is right, what it confuses, how well it ranks, and whether its probabilities hold.</summary>
internal static class ClassifierReport
{
    private const int MostClasses = 12;
    private const int MostCurvePoints = 200;
    private const int MostBins = 10;
    private const int FewestRowsPerBin = 20;

    /// <summary>Probabilities that are off by less than this, beyond chance, are called sound.</summary>
    private const double SoundGap = 0.03;

    /// <summary>Renders the page. <paramref name="data"/> has the model's features and the label.</summary>
    public static string Render(string source, PolyaTreeClassifierTransformer classifier, IDataView data, string label)
    {
        var predictions = ClassPredictions.Of(classifier, data, label);
        var page = new Page($"Predicting {Name(label)} in {source}");
        if (predictions.Rows.Length == 0)
        {
            page.Verdict(NoLabels(label));
            return page.ToString();
        }

        (string Column, double Evidence)[] used =
            [.. classifier.Model.Features.OrderByDescending(feature => feature.Evidence).Select(feature => (ColumnOf(feature, data), feature.Evidence))];
        string[] unused = [.. ColumnTable.NamesIn(data).Except(used.Select(feature => feature.Column)).Except([label])];
        Bin[] bins = Bins(predictions);

        page.Verdict(Accuracy(predictions), Ranking(predictions), Soundness(bins), ScreeningReport.Strongest(used, label));
        page.Paragraph(FairCheck + Sampled(predictions.Rows.Length, predictions.TotalCount));
        ColumnTable.Add(page, $"Link with {Name(label)}", [.. ColumnTable.Links(used), .. unused.Select(name => (name, "not used"))], data);
        Confusion(page, predictions);
        page.Heading("Its probabilities");
        page.Figures(Roc(predictions), Calibration(predictions, bins));
        ScreeningReport.BestColumns(page, used.Select(feature => (feature.Column, Name(feature.Column))), data, label);
        return page.ToString();
    }

    /// <summary>The column that a feature comes from. A time's strongest part is named after a comma.</summary>
    private static string ColumnOf(ClassifierFeature feature, IDataView data)
    {
        bool Fits(string name) => feature.Name == name || feature.Name.StartsWith(name + ", ", StringComparison.Ordinal);
        return ColumnTable.NamesIn(data).Where(Fits).MaxBy(name => name.Length) ?? feature.Name;
    }

    private static string Accuracy(ClassPredictions predictions)
    {
        double baseline = predictions.Baseline;
        double chance = CalibrationChart.Chance(baseline, predictions.Rows.Length);
        string against = predictions.Accuracy > baseline + chance ? "against" : "which is not clearly better than the";
        return $"The model's accuracy on {Count(predictions.Rows.Length, "row")} is {Percent(predictions.Accuracy)}, "
            + $"{against} {Percent(baseline)} of always guessing the commonest class.";
    }

    private static string Ranking(ClassPredictions predictions) => predictions.Classes.Length == 2 && predictions.Roc(1) is { Length: > 0 } curve
        ? $"Given one row of each class, it ranks them rightly {Percent(ClassPredictions.Area(curve))} of the time."
        : "";

    private static string Soundness(Bin[] bins)
    {
        double excess = bins.Sum(bin => bin.Count * Math.Max(0, Math.Abs(bin.Observed - bin.Promised) - bin.Chance)) / bins.Sum(bin => bin.Count);
        return bins.Length < 2 ? "There are too few rows to check its probabilities."
            : excess < SoundGap ? "Its probabilities agree with what happened."
            : "Its probabilities do not agree with what happened, so do not take them at face value.";
    }

    private static int[] Commonest(ClassPredictions predictions) =>
    [
        .. predictions.Rows.SelectMany(row => (int[])[row.Truth, row.Predicted]).Where(code => code >= 0)
            .CountBy(code => code).OrderByDescending(count => count.Value).Select(count => count.Key),
    ];

    private static void Confusion(Page page, ClassPredictions predictions)
    {
        const int Others = -1;
        List<int> shown = [.. Commonest(predictions).Take(MostClasses).Order()];
        int Shown(int code) => shown.Contains(code) ? code : Others;
        Dictionary<(int Truth, int Predicted), int> counts = predictions.Rows.CountBy(row => (Shown(row.Truth), Shown(row.Predicted))).ToDictionary();
        if (counts.Keys.Any(cell => cell.Truth == Others || cell.Predicted == Others))
            shown.Add(Others);

        string NameOf(int code) => code == Others ? "(others)" : Line(predictions.Classes[code], 24);
        string Found(int code)
        {
            ClassPrediction[] own = Array.FindAll(predictions.Rows, row => Shown(row.Truth) == code);
            return own.Length > 0 ? Percent(own.Average(row => row.IsRight ? 1.0 : 0)) : "";
        }

        string[] Cells(int truth) =>
            [NameOf(truth), .. shown.Select(predicted => Invariant($"{counts.GetValueOrDefault((truth, predicted)):N0}")), Found(truth)];
        page.Heading("The confusion matrix");
        page.Paragraph("Each row counts a true class by what was predicted for it. The shaded cells are right.");
        page.Table(
            ["Truth", .. shown.Select(code => $"Predicted {NameOf(code)}"), "Found"],
            shown.Select(Cells),
            (row, column) => column == row + 1 && shown[row] != Others);
    }

    private static Figure Roc(ClassPredictions predictions)
    {
        var chart = new Chart(Chart.Shares("Share of other rows let through", 1), Chart.Shares("Share of the class found", 1), height: 350);
        chart.Line("Chance", Chart.Grey, [new(0, 0), new(1, 1)], LineStyle.Dash);
        List<string> areas = [];
        foreach (var (place, code) in (predictions.Classes.Length == 2 ? [1] : Commonest(predictions).Take(Chart.Palette.Count - 1)).Index())
        {
            if (predictions.Roc(code) is not { Length: > 0 } curve)
                continue;
            int stride = 1 + (curve.Length / MostCurvePoints);
            var thinned = curve.Where((_, i) => i % stride == 0).Append(curve[^1]);
            chart.Line(predictions.Classes[code], Chart.Palette[place], thinned.Select(point => new DataPoint(point.False, point.True)));
            areas.Add(Invariant($"{Name(predictions.Classes[code])}: area under the curve {ClassPredictions.Area(curve):F3}"));
        }

        const string Reading =
            "A curve follows the threshold on a class's probability as it is lowered. The nearer it runs to the top left corner, the better.";
        return new("ROC: how well it tells a class from the rest", chart, Reading) { Facts = areas };
    }

    /// <summary>Equal groups of rows by the probability of the second of two classes, or of the predicted one among more.</summary>
    private static Bin[] Bins(ClassPredictions predictions)
    {
        int ClassOf(ClassPrediction row) => predictions.Classes.Length == 2 ? 1 : row.Predicted;
        int count = Math.Clamp(predictions.Rows.Length / FewestRowsPerBin, 1, MostBins);
        var groups = predictions.Rows
            .OrderBy(row => row.Probabilities[ClassOf(row)])
            .Index()
            .GroupBy(row => row.Index * count / predictions.Rows.Length, row => row.Item);
        return [.. groups.Select(rows => new Bin(
            Promised: rows.Average(row => (double)row.Probabilities[ClassOf(row)]),
            Observed: rows.Average(row => row.Truth == ClassOf(row) ? 1.0 : 0),
            rows.Count()))];
    }

    private static Figure Calibration(ClassPredictions predictions, Bin[] bins)
    {
        string what = predictions.Classes.Length == 2 ? Line(predictions.Classes[1], 16) : "the predicted class";
        Chart chart = CalibrationChart.Create($"Probability of {what}", "Share where it was so", bins[0].Count);
        chart.Dots("This model", Chart.Blue, 3.5, bins.Select(bin => new DataPoint(bin.Promised, bin.Observed)));
        return new(
            "Calibration: do the probabilities hold?",
            chart,
            "Each dot is a group of rows with about the same probability. Dots in or near the grey band, which allows for chance, mean yes.");
    }

    private sealed record Bin(double Promised, double Observed, int Count)
    {
        public double Chance => CalibrationChart.Chance(Promised, Count);
    }
}
