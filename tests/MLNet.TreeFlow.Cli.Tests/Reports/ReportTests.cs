using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli.Tests;

public sealed class ReportTests
{
    private const string Source = "</title><script>a&b.csv";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly MLContext Ml = new(seed: 1);
    private static readonly IDataView Rows = AwkwardRow.View(300), Changed = AwkwardRow.View(300, seed: 2, changed: true);
    private static readonly long[] Lines = [.. Enumerable.Range(2, 300).Select(line => (long)line)];
    private static readonly string[] Watched = [AwkwardRow.Markup, AwkwardRow.LongName, "Score"];
    private static readonly Lazy<TreeFlowAnomalyTransformer> Detector =
        new(() => Ml.AnomalyDetection.Trainers.TreeFlow(Watched, falseAlarmRate: 0.05).Fit(Rows));
    private static readonly Lazy<DriftReport> Drift = new(() => Ml.Data.CompareDistributions(Rows, Changed));
    private static readonly Lazy<TreeFlowRegressionTransformer> Regression = new(() => Ml.Regression.Trainers
        .TreeFlow(AwkwardRow.LongName, options: new ConditionalTreeFlowOptions { NumberOfTrees = 3, UseLocationAndScale = false })
        .Fit(WithFeatures(Rows)));

    [Theory]
    [InlineData("anomalies")]
    [InlineData("screening")]
    [InlineData("drift")]
    [InlineData("regression")]
    [InlineData("classifier")]
    [InlineData("sample")]
    public void A_page_is_self_contained_escaped_and_the_same_in_every_culture(string kind)
    {
        string html = RenderIn("", kind);
        var page = XDocument.Parse(html);

        Assert.Equal(html, RenderIn("sv-SE", kind));
        Assert.Contains(Source, page.Descendants("h1").Single().Value, StringComparison.Ordinal);
        Assert.DoesNotContain(page.Descendants(), element => element.Name.LocalName is "script" or "img" or "image" or "link" or "a");
        Assert.DoesNotContain(
            page.Descendants().Attributes(),
            attribute => attribute.Name.LocalName is "src" or "href" || attribute.Value.Contains("NaN", StringComparison.Ordinal));
        Assert.NotEmpty(page.Descendants("figure"));
        Assert.All(page.Descendants("figure"), figure =>
        {
            Assert.All(figure.Descendants("span"), caption => Assert.EndsWith(".", caption.Value, StringComparison.Ordinal));
            var ownClips = figure.Descendants().Attributes("id").Select(id => $"url(#{id.Value})").ToList();
            Assert.All(figure.Descendants().Attributes("clip-path"), use => Assert.Contains(use.Value, ownClips));
        });
        Assert.Distinct(page.Descendants().Attributes("id").Select(id => id.Value));

        // It opens with a verdict and the columns, and says once how to read a kind of picture.
        Assert.Equal("verdict", page.Descendants("h1").Single().ElementsAfterSelf().First().Attribute("class").Value);
        Assert.Equal(["Column", "Kind"], page.Descendants("th").Take(2).Select(cell => cell.Value));
        Assert.All(
            ["A line is high where", "A bar is the share", "Each dot is a row", "Yellow shading"],
            reading => Assert.InRange(Regex.Count(html, reading), 0, 1));
    }

    [Fact]
    public void The_anomaly_page_counts_the_flags_and_names_the_planted_value()
    {
        var page = XDocument.Parse(Render("anomalies"));
        int flagged = Detector.Value.Transform(Rows).GetColumn<bool>("PredictedLabel").Count(flag => flag);
        XElement oddest = page.Descendants("figure").ElementAt(1);

        Assert.StartsWith($"Flagged: {flagged} of 300 rows", page.Descendants("p").First().Value, StringComparison.Ordinal);
        Assert.StartsWith("Line 9:", oddest.Element("h3").Value, StringComparison.Ordinal);
        Assert.EndsWith("(net) = 1000000000000.", oddest.Descendants("span").Single().Value, StringComparison.Ordinal);
    }

    [Fact]
    public void The_table_of_columns_gives_each_one_s_kind_and_share_missing()
    {
        IDataView rows = Ml.Data.LoadFromEnumerable(Enumerable.Range(0, 8).Select(row =>
            new Visit(row < 2 ? double.NaN : row, "abc"[(row % 3)..], new DateTime(2024, 1, 1 + row))));
        var page = new Page("Visits");

        ColumnTable.Add(page, "Figure", [("Count", "1"), ("Shop", "2"), ("Day", "3")], rows);

        Assert.Equal(
            ["Count|whole number|25%|1", "Shop|3 categories|0%|2", "Day|date|0%|3"],
            XDocument.Parse(page.ToString()).Descendants("tr").Skip(1).Select(row => string.Join('|', row.Elements().Select(cell => cell.Value))));
    }

    [Fact]
    public void The_alarm_line_parts_the_flagged_rows_from_the_rest()
    {
        IDataView scored = Detector.Value.Transform(Changed);
        double threshold = AnomalyReport.Threshold(Detector.Value);

        Assert.Equal(scored.GetColumn<bool>("PredictedLabel"), scored.GetColumn<float>("Score").Select(score => score >= threshold));
        string html = AnomalyReport.Render(Source, Detector.Value.WithFalseAlarmRate(1e-6), Rows, top: 0, Lines);
        Assert.Contains("too few rows to set an alarm", html, StringComparison.Ordinal);
    }

    [Fact]
    public void The_drift_page_shades_a_changed_relation_and_leaves_steady_columns_plain()
    {
        var figures = XDocument.Parse(Render("drift")).Descendants("figure").ToDictionary(figure => figure.Element("h3").Value);

        Assert.NotEqual(0, Shades(figures["Twin against Score"]));
        Assert.NotEqual(0, Shades(figures["Paid"]));
        Assert.Equal(0, Shades(figures["Twin"]));
        Assert.Contains("Not in the reference: new", figures[AwkwardRow.Markup].Value, StringComparison.Ordinal);

        static int Shades(XElement figure) =>
            figure.Descendants(Svg + "rect").Count(box => box.Attribute("style")?.Value.Contains("fill-opacity", StringComparison.Ordinal) == true);
    }

    [Fact]
    public void The_regression_page_agrees_with_the_evaluator()
    {
        DistributionMetrics metrics = Ml.Regression.EvaluateDistribution(Regression.Value, WithFeatures(Changed));

        Assert.Contains(
            $"On {metrics.RowCount} rows, the model's 90% intervals held the true value {ReportText.Percent(metrics.Coverage)} of",
            XDocument.Parse(Render("regression")).Root.Value,
            StringComparison.Ordinal);
    }

    [Fact]
    public void The_most_related_pair_comes_first_and_unrelated_columns_make_none()
    {
        var rows = new RowSample(AwkwardRow.View(1500), AwkwardRow.Columns);

        Assert.Equal(("Score", "Twin"), RelatedPairs.Find(rows, AwkwardRow.Columns, 3)[0]);
        Assert.Empty(RelatedPairs.Find(rows, ["Score", "Constant", "Town", "Day", "Paid", "Serial"], 3));
    }

    [Fact]
    public void Markup_for_subscripts_stays_text_in_a_picture() =>
        Assert.Contains(XDocument.Parse(Render("screening")).Descendants(Svg + "text"), text => Regex.Replace(text.Value, @"\s", "") == AwkwardRow.Markup);

    [Fact]
    public void A_page_stops_growing_with_the_rows()
    {
        string few = RenderOf(2000), many = RenderOf(100_000);

        Assert.InRange(many.Length, 0, 1.1 * few.Length);
        Assert.Contains("a random 20,000 of the 100,000 drawn rows", many, StringComparison.Ordinal);

        static string RenderOf(int count) =>
            SampleReport.Render(Source, null, Ml.Transforms.SelectColumns("Score", "Twin").Fit(Rows).Transform(AwkwardRow.View(count)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Hardly_any_rows_still_make_a_page(int count)
    {
        IDataView rows = AwkwardRow.View(count);
        string[] pages =
        [
            AnomalyReport.Render(Source, Detector.Value, rows, top: 5, Lines),
            ScreeningReport.Render(Source, [("Twin", double.PositiveInfinity, true), ("Day", double.NaN, false)], rows, "Score"),
            RegressionReport.Render(Source, Regression.Value, WithFeatures(rows), AwkwardRow.LongName),
            SampleReport.Render(Source, rows, rows),
        ];

        Assert.All(pages, html => Assert.Single(XDocument.Parse(html).Descendants("h1")));
    }

    private static IDataView WithFeatures(IDataView rows) => Ml.Transforms.Concatenate("Features", "Score").Fit(rows).Transform(rows);

    private static string RenderIn(string culture, string kind)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(culture);
        try
        {
            return Render(kind);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private static string Render(string kind) => kind switch
    {
        "anomalies" => AnomalyReport.Render(Source, Detector.Value, Rows, top: 3, Lines),
        "screening" => ScreeningReport.Render(Source, [.. AwkwardRow.Columns.Select((name, rank) => (name, 9.5 - (2 * rank), rank < 3))], Rows, "Score"),
        "drift" => DriftPage.Render(Source, "now", Drift.Value, null, Rows, Changed),
        "regression" => RegressionReport.Render(Source, Regression.Value, WithFeatures(Changed), AwkwardRow.LongName),
        "classifier" => ClassifierReport.Render(
            Source, Ml.BinaryClassification.Trainers.PolyaTree("Paid", Watched, options: new() { Seed = 1 }).Fit(Rows), Changed, "Paid"),
        _ => SampleReport.Render(Source, Rows, Changed),
    };

    private sealed record Visit(double Count, string Shop, DateTime Day);
}
