using Microsoft.ML;
using static System.FormattableString;
using static MLNet.TreeFlow.Cli.ReportText;

namespace MLNet.TreeFlow.Cli;

/// <summary>The page of a screening: the columns ranked by evidence, and how the best of them differ between the classes.</summary>
internal static class ScreeningReport
{
    private const int MostRanked = 30;
    private const int MostDrawn = 12;
    private const int QuantileClasses = 4;

    /// <summary>Renders the page. <paramref name="ranked"/> has the best column first.</summary>
    public static string Render(string source, IReadOnlyList<(string Column, double Evidence, bool Selected)> ranked, IDataView data, string label)
    {
        (string Column, double Evidence, bool Selected)[] selected = [.. ranked.Where(feature => feature.Selected)];
        var page = new Page($"What goes with {Name(label)} in {source}");
        page.Verdict(
            Invariant($"Selected: {selected.Length:N0} of {Count(ranked.Count, "column")}, from {Count(new RowSample(data, []).TotalCount, "row")}."),
            Strongest(ranked.Select(feature => (feature.Column, feature.Evidence)), label),
            "A column that goes with the label can help to predict it, but need not cause it.");
        var links = ranked.Select(feature => (feature.Column, ColumnTable.Link(feature.Evidence) + (feature.Selected ? ", selected" : "")));
        ColumnTable.Add(page, $"Link with {Name(label)}", [.. links], data);
        page.Heading("The ranking");
        page.Figures(Ranking([.. ranked.Take(MostRanked)], ranked.Count, label));

        string Title(string column, double evidence, bool isSelected) =>
            $"{Name(column)}: evidence {Number(Math.Round(evidence, 1))}, {(isSelected ? "selected" : "not selected")}";
        BestColumns(page, ranked.Select(feature => (feature.Column, Title(feature.Column, feature.Evidence, feature.Selected))), data, label);
        return page.ToString();
    }

    /// <summary>Each other column's evidence of a link with the label, the strongest first; NaN if these rows cannot tell.</summary>
    public static (string Column, double Evidence)[] Links(IDataView data, string label)
    {
        string[] names = [.. ColumnTable.NamesIn(data).Where(name => name != label && ReportValue.CanRead(data, name))];
        try
        {
            IReadOnlyList<SlotScore> scores = new MLContext(1).Data.ScreenColumns(data, label, names);
            return [.. scores.OrderByDescending(score => score.Evidence).Select(score => (score.Name, score.Evidence))];
        }
        catch (ArgumentException)
        {
            return [.. names.Select(name => (name, double.NaN))];
        }
    }

    /// <summary>A sentence on the best of some ranked columns.</summary>
    public static string Strongest(IEnumerable<(string Column, double Evidence)> ranked, string label)
    {
        string names = Some(ranked.Where(feature => feature.Evidence >= ColumnTable.LikelyEvidence).Select(feature => feature.Column));
        return names.Length > 0 ? $"{Name(label)} goes most clearly with {names}." : $"No column by itself clearly goes with {Name(label)}.";
    }

    /// <summary>Adds a picture of each of the first columns, by class.</summary>
    public static void BestColumns(Page page, IEnumerable<(string Column, string Title)> ranked, IDataView data, string label)
    {
        (string Column, string Title)[] best = [.. ranked.Where(feature => ReportValue.CanRead(data, feature.Column)).Take(MostDrawn)];
        var rows = new RowSample(data, [label, .. best.Select(feature => feature.Column)]);
        var classes = rows.Has(label) ? Classes(rows[label]) : [];
        if (classes.Count == 0 || best.Length == 0)
            return;

        page.Heading($"The best columns, by {Name(label)}");
        string colours = string.Join("; ", classes.Select(group => $"{Name(group.Name)} ({Count(group.Rows.Length, "row")})"));
        page.Paragraph($"Each colour is a group of rows by {Name(label)}: {colours}.{Sampled(rows.Count, rows.TotalCount)}");
        page.Figures(best.Select(feature =>
        {
            ReportValue[] values = rows[feature.Column];
            Figure figure = ColumnFigures.Distribution(
                feature.Column,
                [.. classes.Select(group => (group.Name, Array.ConvertAll(group.Rows, row => values[row])))],
                "The more the colours differ, the more a column tells about the label.");
            return figure with { Title = feature.Title };
        }));
    }

    /// <summary>The labelled rows by class, with the rarest classes together, or by quartile if the label has many numbers.</summary>
    public static List<(string Name, int[] Rows)> Classes(ReportValue[] labels)
    {
        int[] labelled = [.. Enumerable.Range(0, labels.Length).Where(row => !labels[row].IsMissing)];
        var classes = labelled.GroupBy(row => labels[row]).OrderBy(group => group.Key.Number).ThenByDescending(group => group.Count()).ToList();
        int colours = Chart.Palette.Count;
        if (classes.Count <= colours)
            return [.. classes.Select(group => (group.Key.ToString(), group.ToArray()))];
        if (classes[0].Key.Text is not null)
        {
            return [
                .. classes.Take(colours - 1).Select(group => (group.Key.ToString(), group.ToArray())),
                ($"({Count(classes.Count - colours + 1, "other")})", [.. classes.Skip(colours - 1).SelectMany(group => group)])];
        }

        // Ties stay together, in the quartile of their middle rank, so that a label that is mostly 0 is still parted.
        var quartiles = new List<int>[QuantileClasses];
        int before = 0;
        foreach (var group in classes)
        {
            int middleRank = before + (group.Count() / 2);
            int quartile = middleRank * QuantileClasses / labelled.Length;
            quartiles[quartile] ??= [];
            quartiles[quartile].AddRange(group);
            before += group.Count();
        }

        double spread = classes[classes.Count * 3 / 4].Key.Number - classes[classes.Count / 4].Key.Number;
        return [.. quartiles.OfType<List<int>>().Select(rows => (Range(labels[rows[0]], labels[rows[^1]]), rows.ToArray()))];

        string Range(ReportValue from, ReportValue to) => from == to ? from.ToString(spread) : $"{from.ToString(spread)} to {to.ToString(spread)}";
    }

    private static Figure Ranking((string Column, double Evidence, bool Selected)[] shown, int count, string label)
    {
        double[] finite = [0, ColumnTable.LikelyEvidence, .. shown.Select(feature => feature.Evidence).Where(double.IsFinite)];
        double least = finite.Min();
        double most = finite.Max();
        double margin = (most - least) / 50;
        var chart = new Chart(
            Chart.Numbers("Evidence", least - margin, most + margin),
            Chart.Names(null, [.. shown.Select(feature => feature.Column)], limit: 40),
            height: 100 + (Chart.RowHeight * shown.Length),
            wide: true);
        foreach (bool selected in (bool[])[true, false])
        {
            chart.Bars(selected ? "Selected" : "Not selected", selected ? Chart.Blue : Chart.Grey, shown.Index()
                .Where(feature => feature.Item.Selected == selected && !double.IsNaN(feature.Item.Evidence))
                .Select(feature => Chart.RowBar(feature.Index, Math.Clamp(feature.Item.Evidence, least, most))));
        }

        return new(
            shown.Length < count ? Invariant($"The best {shown.Length} of {count:N0} columns") : "The columns, best first",
            chart,
            $"The longer a bar to the right, the surer it is that the column goes with {Name(label)}: "
            + "3 means odds of 20 to 1, and a bar to the left suggests no link.");
    }
}
