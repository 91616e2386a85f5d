using System.Globalization;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary>A plot in the reports' style, which becomes an SVG element that can share a page with others.</summary>
internal sealed class Chart
{
    /// <summary>An axis runs this far past its largest value, so that nothing touches the frame.</summary>
    public const double Headroom = 1.04;

    /// <summary>The height, in pixels, for each name of a list of bars.</summary>
    public const int RowHeight = 22;

    // The widths, in pixels, of a picture that has the page to itself, and of one that shares it with another.
    private const int WholeWidth = 1000;
    private const int HalfWidth = 478;

    /// <summary>Names along the bottom are slanted if, side by side, they could take more letters than this.</summary>
    private const int MostLevelLetters = 44;

    /// <summary>About the width of an ordinary letter, as <see cref="TextRuler"/> measures it.</summary>
    private const double LetterWidth = 0.6;

    // These stay apart under the common kinds of colour blindness.
    public static readonly OxyColor Blue = OxyColor.Parse("#0072B2");
    public static readonly OxyColor Orange = OxyColor.Parse("#D55E00");
    public static readonly OxyColor Grey = OxyColor.Parse("#8A949E");
    public static readonly OxyColor Ink = OxyColor.Parse("#1F2933");
    public static readonly IReadOnlyList<OxyColor> Palette =
        [Blue, Orange, OxyColor.Parse("#009E73"), OxyColor.Parse("#CC79A7"), OxyColor.Parse("#E69F00"), Grey];

    private readonly PlotModel _plot;
    private readonly int _height;

    public Chart(Axis x, Axis y, int height = 270, bool wide = false)
    {
        _height = height;
        IsWide = wide;
        x.Position = AxisPosition.Bottom;
        y.Position = AxisPosition.Left;
        _plot = new PlotModel
        {
            Culture = CultureInfo.InvariantCulture,
            Background = OxyColors.White,
            DefaultFont = "Helvetica, Arial, sans-serif",
            TextColor = Ink,
            PlotAreaBorderColor = Grey,
            PlotAreaBorderThickness = new OxyThickness(1, 0, 0, 1),
            Padding = new OxyThickness(6, 6, 10, 8),
            Axes = { x, y },
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.TopRight,
                    LegendOrientation = LegendOrientation.Horizontal,
                    LegendPadding = 3,
                    LegendFontSize = 11,
                    LegendMargin = 6,
                    LegendItemSpacing = 10,
                    LegendLineSpacing = 6,
                },
            },
        };
    }

    /// <summary>Whether it takes the page's whole width.</summary>
    public bool IsWide { get; }

    /// <summary>An axis of numbers.</summary>
    public static Axis Numbers(string? title, double minimum, double maximum) => new LinearAxis
    {
        Title = title is null ? null : Label(title, 36),
        Minimum = minimum,
        Maximum = maximum,
        LabelFormatter = ReportText.Number,
        IntervalLength = 50,
        AxisTitleDistance = 13,
        MinorTickSize = 0,
        MajorTickSize = 4,
        TicklineColor = Grey,
        MajorGridlineStyle = LineStyle.Solid,
        MajorGridlineColor = OxyColor.Parse("#EDEFF2"),
    };

    /// <summary>An axis of shares, from 0 to a little beyond <paramref name="largest"/>.</summary>
    public static Axis Shares(string title, double largest)
    {
        Axis axis = Numbers(title, 0, Headroom * Math.Max(largest, 0.01));
        axis.LabelFormatter = share => ReportText.Number(100 * share) + "%";
        return axis;
    }

    /// <summary>An axis with a name at each of 0, 1, 2 and so on. Upright, it reads downwards.</summary>
    public static Axis Names(string? title, IReadOnlyList<string> names, bool upright = true, int limit = 24)
    {
        Axis axis = Numbers(title, -0.5, Math.Max(names.Count, 1) - 0.5);
        axis.MajorStep = 1;
        axis.MinorStep = 1;
        axis.MajorGridlineStyle = LineStyle.None;
        axis.LabelFormatter = place => names.ElementAtOrDefault((int)Math.Round(place)) is { } name ? Label(name, limit) : "";
        if (upright)
            (axis.StartPosition, axis.EndPosition) = (1, 0);
        else if (names.Count * names.Select(name => name.Length).DefaultIfEmpty().Max() > MostLevelLetters)
            axis.Angle = -40;
        return axis;
    }

    /// <summary>A bar from 0 to <paramref name="length"/>, beside one name of an upright axis of <see cref="Names"/>.</summary>
    public static (double Left, double Right, double Bottom, double Top) RowBar(int place, double length)
    {
        const double HalfThickness = 0.35;
        return (0, length, place - HalfThickness, place + HalfThickness);
    }

    public void Bars(string? name, OxyColor colour, IEnumerable<(double Left, double Right, double Bottom, double Top)> bars)
    {
        var series = new RectangleBarSeries { FillColor = colour, StrokeThickness = 0, StrokeColor = OxyColors.Undefined };
        foreach (var (left, right, bottom, top) in bars)
            series.Items.Add(new RectangleBarItem(left, bottom, right, top));
        Add(name, series, series.Items.Count);
    }

    public void Dots(string? name, OxyColor colour, double radius, IEnumerable<DataPoint> points)
    {
        var series = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerFill = colour, MarkerSize = radius, MarkerStrokeThickness = 0 };
        series.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        Add(name, series, series.Points.Count);
    }

    public void Line(string? name, OxyColor colour, IEnumerable<DataPoint> points, LineStyle style = LineStyle.Solid)
    {
        var series = new LineSeries { Color = colour, StrokeThickness = 1.6, LineStyle = style, MinimumSegmentLength = 0.1 };
        series.Points.AddRange(points);
        Add(name, series, series.Points.Count);
    }

    /// <summary>Tints the inside of an outline, behind everything else.</summary>
    public void Fill(OxyColor colour, IEnumerable<DataPoint> outline)
    {
        var polygon = new PolygonAnnotation { Fill = colour, StrokeThickness = 0, Layer = AnnotationLayer.BelowSeries };
        polygon.Points.AddRange(outline);
        _plot.Annotations.Add(polygon);
    }

    /// <summary>
    /// Marks a region yellow if it gained rows, and grey if it lost them.
    /// Without <paramref name="x"/> or <paramref name="y"/>, it spans that axis.
    /// </summary>
    public void Shade(DriftRegion region, (double From, double To)? x, (double From, double To)? y)
    {
        var (left, right) = x ?? (_plot.Axes[0].Minimum, _plot.Axes[0].Maximum);
        var (bottom, top) = y ?? (_plot.Axes[1].Minimum, _plot.Axes[1].Maximum);
        OxyColor colour = region.CurrentShare > region.ReferenceShare ? OxyColor.Parse("#F0C808") : Grey;
        _plot.Annotations.Add(new RectangleAnnotation
        {
            MinimumX = left,
            MaximumX = right,
            MinimumY = bottom,
            MaximumY = top,
            Fill = OxyColor.FromAColor(56, colour),
            Stroke = OxyColor.FromAColor(150, colour),
            StrokeThickness = 1,
            Layer = AnnotationLayer.BelowSeries,
        });
    }

    /// <param name="number">The chart's place on its page.</param>
    /// <param name="description">What a screen reader says.</param>
    /// <param name="wide">Whether to draw it for the whole width of a page.</param>
    public string ToSvg(int number, string description, bool wide)
    {
        int width = wide ? WholeWidth : HalfWidth;
        var exporter = new SvgExporter
        {
            Width = width,
            Height = _height,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
            TextMeasurer = new TextRuler(),
        };
        var svg = XElement.Parse(exporter.ExportToString(_plot));

        // OxyPlot would otherwise draw the stack trace in place of the picture.
        if (_plot.GetLastPlotException() is { } failure)
            throw new InvalidOperationException($"The picture '{ReportText.Name(description)}' could not be drawn.", failure);

        // OxyPlot numbers each picture's clip paths from 1, but ids are shared by the whole page.
        foreach (XAttribute attribute in svg.Descendants().Attributes().Where(attribute => attribute.Name.LocalName is "id" or "clip-path"))
            attribute.Value = attribute.Value.Replace("clipPath", Invariant($"clip{number}-"), StringComparison.Ordinal);
        ShrinkDots(svg);
        svg.SetAttributeValue("width", width);
        svg.SetAttributeValue("height", _height);
        svg.SetAttributeValue("viewBox", Invariant($"0 0 {width} {_height}"));
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("aria-label", ReportText.Line(description, 200));
        return svg.ToString(SaveOptions.DisableFormatting);
    }

    /// <summary>Dots are most of a page's size, so each series states its style once.</summary>
    private static void ShrinkDots(XElement svg)
    {
        XNamespace names = svg.Name.Namespace;
        foreach (var dots in svg.Descendants(names + "ellipse").GroupBy(dot => (dot.Parent, Style: (string?)dot.Attribute("style"))).ToList())
        {
            dots.First().AddBeforeSelf(new XElement(
                names + "g",
                dots.First().Attribute("style"),
                dots.Select(dot => new XElement(names + "circle", Rounded("cx", dot, "cx"), Rounded("cy", dot, "cy"), Rounded("r", dot, "rx")))));
            dots.Remove();
        }

        static XAttribute Rounded(string name, XElement dot, string from) => new(name, Math.Round((double)dot.Attribute(from)!, 1));
    }

    /// <summary>Text that takes no more room than <paramref name="limit"/> ordinary letters.</summary>
    private static string Label(string text, int limit)
    {
        string label = ReportText.Line(text, limit);
        for (int length = limit - 1; TextRuler.Width(label) > LetterWidth * limit; length--)
            label = ReportText.Line(text, length);

        // OxyPlot reads _{ and ^{ as the start of a subscript or superscript, unless a hair space parts them.
        return label.Replace("_{", "_\u200A{", StringComparison.Ordinal).Replace("^{", "^\u200A{", StringComparison.Ordinal);
    }

    private void Add(string? name, Series series, int itemCount)
    {
        series.Title = name is null ? null : Label(name, 32);
        if (itemCount > 0)
            _plot.Series.Add(series);
    }
}
