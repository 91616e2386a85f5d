using System.Net;
using System.Text;

namespace MLNet.TreeFlow.Cli;

/// <summary>A picture, with the sentences that say how to read its kind. A page says each of those once.</summary>
internal sealed record Figure(string Title, Chart Chart, params string[] Readings)
{
    /// <summary>What is to be said of this picture alone.</summary>
    public string Note { get; init; } = "";

    public IEnumerable<string> Facts { get; init; } = [];
}

/// <summary>A self-contained HTML page. Every method takes plain text and escapes it.</summary>
internal sealed class Page
{
    private const int MostItems = 50;
    private const int LongestText = 1000;

    private const string Font = "15px/1.5 system-ui, Helvetica, Arial, sans-serif";

    private const string Head = $$"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8"/>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
        <style>
        body { max-width: 1040px; margin: 0 auto; padding: 24px; background: #f5f6f8; color: #1f2933; font: {{Font}}; overflow-wrap: anywhere; }
        h1 { margin: 0 0 8px; font-size: 26px; }
        h2 { margin: 28px 0 6px; font-size: 19px; }
        h3 { margin: 0 0 4px; font-size: 15px; }
        p { margin: 6px 0 12px; }
        .figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(420px, 100%), 1fr)); gap: 16px; }
        figure { margin: 0; padding: 14px 16px; background: #fff; border: 1px solid #dde1e6; border-radius: 8px; }
        figure.wide { grid-column: 1 / -1; }
        figure svg { display: block; width: 100%; height: auto; }
        figcaption { margin-top: 6px; color: #52606d; font-size: 13px; }
        figure ul { margin: 6px 0 0; padding-left: 18px; font-size: 13px; }
        .verdict { margin: 12px 0; padding: 12px 16px; background: #fff; border-left: 4px solid #0072B2; font-size: 17px; }
        .table { overflow-x: auto; }
        table { border-collapse: collapse; background: #fff; font-size: 14px; overflow-wrap: normal; }
        th, td { padding: 5px 12px; border: 1px solid #dde1e6; text-align: left; }
        th { background: #edeff2; }
        td:first-child { font-weight: 600; }
        td.marked { background: #dcecf6; font-weight: 600; }
        figure .phone { display: none; }
        @media (max-width: 640px) {
          body { padding: 12px; }
          h1 { font-size: 21px; }
          figure { padding: 10px 8px; }
          th, td { padding: 4px; font-size: 12px; }
          td:first-child { min-width: 4.5em; overflow-wrap: anywhere; }
          figure.wide > svg { display: none; }
          figure .phone { display: block; }
        }
        </style>

        """;

    private readonly StringBuilder _html = new(Head);
    private readonly HashSet<string> _told = [];
    private int _figureCount;

    public Page(string title)
    {
        Element("title", title);
        _html.Append("</head>\n<body>\n");
        Element("h1", title);
    }

    public void Heading(string text) => Element("h2", text);

    public void Paragraph(string text) => Element("p", text);

    /// <summary>The few sentences that a reader should take away.</summary>
    public void Verdict(params IEnumerable<string> sentences) => Element("p", string.Join(' ', sentences.Where(sentence => sentence.Length > 0)), "verdict");

    /// <summary>A table whose first column names its rows. Cells are marked by their row and column.</summary>
    public void Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows, Func<int, int, bool>? isMarked = null)
    {
        _html.Append("<div class=\"table\"><table>\n<tr>");
        foreach (string name in header)
            Element("th", name);
        foreach (var (row, cells) in rows.Index())
        {
            _html.Append("</tr>\n<tr>");
            foreach (var (column, cell) in cells.Index())
                Element("td", cell, isMarked?.Invoke(row, column) == true ? "marked" : null);
        }

        _html.Append("</tr>\n</table></div>\n");
    }

    /// <summary>A list under a heading, or nothing if there are no items.</summary>
    public void Section(string heading, IReadOnlyCollection<string> items)
    {
        if (items.Count == 0)
            return;
        Heading(heading);
        List(items);
    }

    /// <summary>Pictures side by side, as far as the window allows. A reading that several of them share stands above them all.</summary>
    public void Figures(params IEnumerable<Figure> figures)
    {
        Figure[] all = [.. figures];
        var readings = all.SelectMany(figure => figure.Readings).CountBy(reading => reading);
        string shared = NotYetTold(readings.Where(uses => uses.Value > 1).Select(uses => uses.Key));
        if (shared.Length > 0)
            Paragraph(shared);

        _html.Append("<div class=\"figures\">\n");
        foreach (Figure figure in all)
        {
            _html.Append(figure.Chart.IsWide ? "<figure class=\"wide\">\n" : "<figure>\n");
            Element("h3", figure.Title);
            _html.Append(Draw(figure, figure.Chart.IsWide));
            // Shrunk to a phone's width, a wide picture's text could not be read.
            if (figure.Chart.IsWide)
                _html.Append("<div class=\"phone\">").Append(Draw(figure, wide: false)).Append("</div>");
            _html.Append("\n<figcaption>\n");
            if ($"{NotYetTold(figure.Readings)} {figure.Note.Trim()}".Trim() is { Length: > 0 } caption)
                Element("span", caption);
            List([.. figure.Facts]);
            _html.Append("</figcaption>\n</figure>\n");
        }

        _html.Append("</div>\n");
    }

    public override string ToString() => $"{_html}</body>\n</html>\n";

    private string Draw(Figure figure, bool wide)
    {
        _figureCount++;
        return figure.Chart.ToSvg(_figureCount, figure.Title, wide);
    }

    private void List(IReadOnlyCollection<string> items)
    {
        if (items.Count == 0)
            return;
        _html.Append("<ul>\n");
        foreach (string item in items.Take(MostItems))
            Element("li", item);
        if (items.Count > MostItems)
            Element("li", $"and {ReportText.Count(items.Count - MostItems, "other")}");
        _html.Append("</ul>\n");
    }

    private string NotYetTold(IEnumerable<string> readings) => string.Join(' ', readings.Where(reading => reading.Length > 0 && _told.Add(reading)));

    private void Element(string tag, string text, string? style = null)
    {
        _html.Append('<').Append(tag).Append(style is null ? "" : $" class=\"{style}\"").Append('>');
        _html.Append(WebUtility.HtmlEncode(ReportText.Line(text, LongestText)));
        _html.Append("</").Append(tag).Append(">\n");
    }
}
