using OxyPlot;

namespace MLNet.TreeFlow.Cli;

/// <summary>Pictures that compare groups of rows in one column, or in two.</summary>
internal static class ColumnFigures
{
    private const int MostDots = 500;

    /// <summary>Each group's histogram, or its shares of the categories, with the <paramref name="marked"/> values shaded.</summary>
    public static Figure Distribution(string column, IReadOnlyList<(string Name, ReportValue[] Values)> groups, string reading, params IReadOnlyList<RegionCondition> marked)
    {
        var scale = Scale.For([.. groups.Select(group => group.Values)], marked);
        double[][] shares = [.. groups.Select(group => scale.Shares(group.Values))];
        var shareAxis = Chart.Shares("Share of rows", shares.SelectMany(share => share).DefaultIfEmpty().Max());
        var spans = marked.SelectMany(scale.Spans).ToList();
        if (scale is NumberScale numbers)
        {
            var histogram = new Chart(scale.ToAxis(column, upright: false), shareAxis);
            spans.ForEach(span => histogram.Shade(span, null));
            foreach (var (index, group) in groups.Index())
            {
                DataPoint[] outline = Steps(numbers, shares[index]);
                histogram.Fill(OxyColor.FromAColor(36, Chart.Palette[index]), outline);
                histogram.Line(group.Name, Chart.Palette[index], outline);
            }

            return new(ReportText.Name(column), histogram, $"A line is high where its rows are common. {reading}{scale.Note}{MissingNote(groups)}");
        }

        var bars = new Chart(shareAxis, scale.ToAxis(null, upright: true), height: Math.Max(270, 90 + (scale.BinCount * (8 + (6 * groups.Count)))));
        spans.ForEach(span => bars.Shade(null, span));
        double thickness = Math.Min(0.76, 0.25 * scale.BinCount) / groups.Count;
        foreach (var (index, group) in groups.Index())
        {
            double offset = (index - (groups.Count / 2.0)) * thickness;
            bars.Bars(group.Name, Chart.Palette[index], shares[index].Select((share, bin) => (0.0, share, bin + offset, bin + offset + thickness)));
        }

        return new(ReportText.Name(column), bars, $"A bar is the share of its rows that have that value. {reading}");
    }

    /// <summary>A dot for each of some rows of each group, with the <paramref name="regions"/> on these two columns shaded.</summary>
    public static Figure Pair(string x, string y, IReadOnlyList<(string Name, RowSample Rows)> groups, string reading, params IReadOnlyList<DriftRegion> regions)
    {
        Scale across = ScaleOf(x), up = ScaleOf(y);

        // Names are easier to read down the side.
        if (across is CategoryScale && up is NumberScale)
            (x, y, across, up) = (y, x, up, across);
        var chart = new Chart(across.ToAxis(x, upright: false), up.ToAxis(y, upright: true), height: 350);
        foreach (DriftRegion region in regions)
        {
            foreach (var (width, height) in Spans(region, x, across).SelectMany(_ => Spans(region, y, up), (width, height) => (width, height)))
                chart.Shade(width, height);
        }

        // With equal numbers of dots, a thicker cloud means a greater share, unless a group is too small to set the number.
        int count = Math.Clamp(groups.Min(group => group.Rows.Count), MostDots / 5, MostDots);
        var jitter = new Random(1);
        foreach (var (index, group) in groups.Index())
        {
            chart.Dots(group.Name, OxyColor.FromAColor(140, Chart.Palette[index]), 2.5, group.Rows[x].Zip(group.Rows[y])
                .Select(row => new DataPoint(across.Place(row.First, jitter), up.Place(row.Second, jitter)))
                .Where(point => point.IsDefined())
                .Take(count));
        }

        string spread = across is CategoryScale || up is CategoryScale ? " Dots are spread out within a category." : "";
        string notes = string.Concat(new[] { (Name: x, across.Note), (Name: y, up.Note) }.Where(axis => axis.Note != "").Select(axis => $" {ReportText.Name(axis.Name)}:{axis.Note}"));
        return new($"{ReportText.Name(y)} against {ReportText.Name(x)}", chart, $"Each dot is a row, up to {ReportText.Number(count)} of a colour. {reading}{spread}{notes}");

        Scale ScaleOf(string column) => Scale.For([.. groups.Select(group => group.Rows[column])], [.. regions.SelectMany(region => On(region, column))]);

        static IEnumerable<RegionCondition> On(DriftRegion region, string column) => region.Conditions.Where(condition => condition.Name == column);

        static IEnumerable<(double From, double To)> Spans(DriftRegion region, string column, Scale scale) => On(region, column).SelectMany(scale.Spans);
    }

    private static DataPoint[] Steps(NumberScale scale, double[] shares) =>
    [
        new(scale.Edge(0), 0),
        .. shares.SelectMany((share, bin) => new DataPoint[] { new(scale.Edge(bin), share), new(scale.Edge(bin + 1), share) }),
        new(scale.Edge(shares.Length), 0),
    ];

    private static string MissingNote(IReadOnlyList<(string Name, ReportValue[] Values)> groups)
    {
        var missing = groups.Select(group => (group.Name, Share: (double)group.Values.Count(value => value.IsMissing) / Math.Max(1, group.Values.Length))).ToList();
        return missing.Any(group => group.Share > 0)
            ? $" Missing: {string.Join(", ", missing.Select(group => $"{ReportText.Percent(group.Share)} ({ReportText.Name(group.Name)})"))}."
            : "";
    }
}
