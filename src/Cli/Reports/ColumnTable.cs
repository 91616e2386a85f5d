using Microsoft.ML;
using static MLNet.TreeFlow.Cli.ReportText;

namespace MLNet.TreeFlow.Cli;

/// <summary>The table of columns near the top of every page: each one's kind, its share of missing values, and the task's own figure.</summary>
internal static class ColumnTable
{
    /// <summary>Evidence is the log of the odds of a link. At 3 they are 20 to 1, and at 10 over 20,000 to 1.</summary>
    public const double LikelyEvidence = 3;
    private const double CertainEvidence = 10;

    private const int MostColumns = 40;

    /// <param name="page">The page to add it to.</param>
    /// <param name="title">What the figure is called.</param>
    /// <param name="figures">Each column with its figure, the most important first.</param>
    /// <param name="data">The rows.</param>
    /// <param name="later">Rows to compare with them, whose share of missing values is shown too.</param>
    public static void Add(Page page, string title, IReadOnlyList<(string Column, string Figure)> figures, IDataView data, IDataView? later = null)
    {
        (string Column, string Figure)[] shown = [.. figures.Take(MostColumns)];
        RowSample[] samples = [.. new[] { data, later }.OfType<IDataView>().Select(view => new RowSample(view, shown.Select(row => row.Column)))];
        string KindOf(string name) => Array.Find(samples, rows => rows.Has(name)) is { } rows ? Kind(rows[name]) : "other";
        string Missing(RowSample rows, string name) => rows.Has(name) && rows.Count > 0 ? Percent(rows[name].Average(value => value.IsMissing ? 1.0 : 0)) : "";

        page.Heading(shown.Length < figures.Count ? FormattableString.Invariant($"The first {shown.Length} of {figures.Count:N0} columns") : "The columns");
        page.Table(
            ["Column", "Kind", .. later is null ? ["Missing"] : (string[])["Missing before", "Missing now"], title],
            shown.Select(row => (string[])[Name(row.Column), KindOf(row.Column), .. samples.Select(rows => Missing(rows, row.Column)), row.Figure]));
    }

    /// <summary>The names of a view's visible columns.</summary>
    public static IEnumerable<string> NamesIn(IDataView data) => data.Schema.Where(column => !column.IsHidden).Select(column => column.Name);

    /// <summary>Evidence of a link with a label, as a figure and in a word.</summary>
    public static string Link(double evidence)
    {
        string word = evidence switch { >= CertainEvidence => "certain", >= LikelyEvidence => "likely", > 0 => "weak", _ => "none seen" };
        return double.IsNaN(evidence) ? "" : $"{word} ({Number(Math.Round(evidence, 1))})";
    }

    /// <summary>Each column with its <see cref="Link"/>.</summary>
    public static IEnumerable<(string Column, string Figure)> Links(IEnumerable<(string Column, double Evidence)> links) =>
        links.Select(link => (link.Column, Link(link.Evidence)));

    private static string Kind(ReportValue[] all)
    {
        ReportValue[] values = [.. all.Where(value => !value.IsMissing).Distinct()];
        return values switch
        {
            [] => "empty",
            [_] => "one value",
            _ when Array.TrueForAll(values, value => value.Text is "True" or "False") => "true or false",
            [{ Text: not null }, ..] => FormattableString.Invariant($"{values.Length:N0} categories"),
            [{ IsHours: true }, ..] => "time of day or duration",
            [{ IsTime: true }, ..] => Array.TrueForAll(values, value => double.IsInteger(value.Number)) ? "date" : "date and time",
            _ when Array.TrueForAll(values, value => value.Number is 0 or 1) => "1 or 0",
            _ => Array.TrueForAll(values, value => double.IsInteger(value.Number)) ? "whole number" : "number",
        };
    }
}
