using OxyPlot;

namespace MLNet.TreeFlow.Cli;

/// <summary>Pictures that compare groups of rows in one column, or in two.</summary>
internal static class ColumnFigures
{
    /// <summary>The dots of one group. More would show its shape better, but dots are most of a page's size.</summary>
    private const int MostDots = 500;

    /// <summary>Each group's histogram, or its shares of the categories, with the <paramref name="regions"/> on this column shaded.</summary>
    public static Figure Distribution(
        string column, IReadOnlyList<(string Name, ReportValue[] Values)> groups, string reading, params IReadOnlyList<DriftRegion> regions)
    {
        var scale = Scale.For([.. groups.Select(group => group.Values)], [.. regions.SelectMany(region => On(region, column))]);
        double[][] shares = [.. groups.Select(group => scale.Shares(group.Values))];
        var shareAxis = Chart.Shares("Share of rows", shares.SelectMany(share => share).DefaultIfEmpty().Max());
        var spans = regions.SelectMany(region => Spans(region, column, scale), (region, span) => (Region: region, Span: span)).ToList();
        if (scale is NumberScale numbers)
        {
            var histogram = new Chart(scale.ToAxis(column, upright: false), shareAxis);
            spans.ForEach(marked => histogram.Shade(marked.Region, marked.Span, null));
            foreach (var (index, group) in groups.Index())
            {
                DataPoint[] outline = Steps(numbers, shares[index]);

                // A tint under the lines would be mistaken for a region's.
                if (spans.Count == 0)
                    histogram.Fill(OxyColor.FromAColor((byte)(64 / Math.Max(2, groups.Count)), Chart.Palette[index]), outline);
                histogram.Line(group.Name, Chart.Palette[index], outline);
            }

            return new(ReportText.Name(column), histogram, "A line is high where that colour's rows are common.", reading)
            {
                Note = scale.Note + MissingNote(groups),
            };
        }

        int heightOfBin = 8 + (6 * groups.Count);
        int heightOfLegendAndAxis = 60 + (15 * groups.Count);
        int height = Math.Max(270, heightOfLegendAndAxis + (scale.BinCount * heightOfBin));
        var bars = new Chart(shareAxis, scale.ToAxis(null, upright: true), height);
        spans.ForEach(marked => bars.Shade(marked.Region, null, marked.Span));

        // A bin's bars leave a gap to the next bin's, and are thinner where a few bins share the whole height.
        double thickness = Math.Min(0.76, 0.25 * scale.BinCount) / groups.Count;
        foreach (var (index, group) in groups.Index())
        {
            double offset = (index - (groups.Count / 2.0)) * thickness;
            bars.Bars(group.Name, Chart.Palette[index], shares[index].Select((share, bin) => (0.0, share, bin + offset, bin + offset + thickness)));
        }

        return new(ReportText.Name(column), bars, "A bar is the share of that colour's rows with that value.", reading);
    }

    /// <summary>A dot for each of some rows of each group, with the <paramref name="regions"/> on these two columns shaded.</summary>
    public static Figure Pair(
        string x, string y, IReadOnlyList<(string Name, RowSample Rows)> groups, string reading, params IReadOnlyList<DriftRegion> regions)
    {
        Scale across = ScaleOf(x);
        Scale up = ScaleOf(y);

        // Names are easier to read down the side.
        if (across is CategoryScale && up is NumberScale)
            (x, y, across, up) = (y, x, up, across);

        // With equal numbers of dots, a thicker cloud means a greater share, unless a group is too small to set the number.
        int count = Math.Clamp(groups.Min(group => group.Rows.Count), MostDots / 5, MostDots);
        bool HasPlace((ReportValue X, ReportValue Y) dot) => across.Bin(dot.X) >= 0 && up.Bin(dot.Y) >= 0;
        (ReportValue X, ReportValue Y)[][] dots = [.. groups.Select(group => group.Rows[x].Zip(group.Rows[y]).Where(HasPlace).Take(count).ToArray())];
        across = FitTo(across, dot => dot.X);
        up = FitTo(up, dot => dot.Y);
        var chart = new Chart(across.ToAxis(x, upright: false), up.ToAxis(y, upright: true), height: 350);
        foreach (DriftRegion region in regions)
        {
            foreach (var (width, height) in Spans(region, x, across).SelectMany(_ => Spans(region, y, up), (width, height) => (width, height)))
                chart.Shade(region, width, height);
        }

        var jitter = new Random(1);
        foreach (var (index, group) in groups.Index())
        {
            chart.Dots(group.Name, OxyColor.FromAColor(140, Chart.Palette[index]), 2.5, dots[index]
                .Select(dot => new DataPoint(across.Place(dot.X, jitter), up.Place(dot.Y, jitter))));
        }

        string spread = across is CategoryScale || up is CategoryScale ? "Dots are spread out within a category." : "";
        string title = $"{ReportText.Name(y)} against {ReportText.Name(x)}";
        string notes = AxisNote(x, across) + AxisNote(y, up);
        return new(title, chart, $"Each dot is a row, up to {ReportText.Number(count)} of a colour.", reading, spread) { Note = notes };

        // Rows without a dot must not stretch an axis.
        Scale FitTo(Scale scale, Func<(ReportValue X, ReportValue Y), ReportValue> of) =>
            scale is NumberScale ? new NumberScale([.. dots.Select(group => group.Select(of).ToArray())]) : scale;

        Scale ScaleOf(string column) => Scale.For([.. groups.Select(group => group.Rows[column])], [.. regions.SelectMany(region => On(region, column))]);
    }

    private static string AxisNote(string column, Scale scale) => scale.Note == "" ? "" : $" {ReportText.Name(column)}:{scale.Note}";

    private static IEnumerable<RegionCondition> On(DriftRegion region, string column) => region.Conditions.Where(condition => condition.Name == column);

    private static IEnumerable<(double From, double To)> Spans(DriftRegion region, string column, Scale scale) => On(region, column).SelectMany(scale.Spans);

    private static DataPoint[] Steps(NumberScale scale, double[] shares) =>
    [
        new(scale.Edge(0), 0),
        .. shares.SelectMany((share, bin) => new DataPoint[] { new(scale.Edge(bin), share), new(scale.Edge(bin + 1), share) }),
        new(scale.Edge(shares.Length), 0),
    ];

    private static string MissingNote(IReadOnlyList<(string Name, ReportValue[] Values)> groups)
    {
        static double MissingShare(ReportValue[] values) => (double)values.Count(value => value.IsMissing) / Math.Max(1, values.Length);
        var missing = groups.Select(group => (group.Name, Share: MissingShare(group.Values))).ToList();
        return missing.Any(group => group.Share > 0)
            ? $" Missing: {string.Join(", ", missing.Select(group => $"{ReportText.Percent(group.Share)} ({ReportText.Name(group.Name)})"))}."
            : "";
    }
}
