using System.Net;
using System.Text;

namespace MLNet.TreeFlow.Cli;

/// <summary>A picture with the sentence that says how to read it, and any facts to list below that.</summary>
internal sealed record Figure(string Title, Chart Chart, string Caption)
{
    public IEnumerable<string> Facts { get; init; } = [];
}

/// <summary>A self-contained HTML page. Every method takes plain text and escapes it.</summary>
internal sealed class Page
{
    private const int MostItems = 50;
    private const int LongestText = 1000;

    private const string Head = """
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8"/>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
        <style>
        body { max-width: 1040px; margin: 0 auto; padding: 24px; background: #f5f6f8; color: #1f2933; font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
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
        </style>

        """;

    private readonly StringBuilder _html = new(Head);
    private int _figureCount;

    public Page(string title)
    {
        Element("title", title);
        _html.Append("</head>\n<body>\n");
        Element("h1", title);
    }

    public void Heading(string text) => Element("h2", text);

    public void Paragraph(string text) => Element("p", text);

    /// <summary>A list under a heading, or nothing if there are no items.</summary>
    public void Section(string heading, IReadOnlyCollection<string> items)
    {
        if (items.Count == 0)
            return;
        Heading(heading);
        List(items);
    }

    /// <summary>Pictures side by side, as far as the window allows.</summary>
    public void Figures(params IEnumerable<Figure> figures)
    {
        _html.Append("<div class=\"figures\">\n");
        foreach (Figure figure in figures)
        {
            _html.Append(figure.Chart.IsWide ? "<figure class=\"wide\">\n" : "<figure>\n");
            Element("h3", figure.Title);
            _html.Append(figure.Chart.ToSvg(++_figureCount, figure.Title)).Append("\n<figcaption>\n");
            Element("span", figure.Caption);
            List([.. figure.Facts]);
            _html.Append("</figcaption>\n</figure>\n");
        }

        _html.Append("</div>\n");
    }

    public override string ToString() => $"{_html}</body>\n</html>\n";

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

    private void Element(string tag, string text) =>
        _html.Append('<').Append(tag).Append('>').Append(WebUtility.HtmlEncode(ReportText.Line(text, LongestText))).Append("</").Append(tag).Append(">\n");
}
