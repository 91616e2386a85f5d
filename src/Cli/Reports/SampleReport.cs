using Microsoft.ML;
using static System.FormattableString;
using static MLNet.TreeFlow.Cli.ReportText;

namespace MLNet.TreeFlow.Cli;

/// <summary>The page of synthetic rows: each column, and the most related pairs, against the real rows if there are any.</summary>
internal static class SampleReport
{
    private const int MostColumns = 30;
    private const int MostPairs = 6;

    public static string Render(string source, IDataView? real, IDataView drawn, IReadOnlyList<TableRule>? rules = null, DrawMetrics? metrics = null)
    {
        string[] all = [.. ColumnTable.NamesIn(drawn)];
        string[] names = [.. all.Where(name => ReportValue.CanRead(drawn, name) && (real is null || ReportValue.CanRead(real, name))).Take(MostColumns)];
        (string Name, RowSample Rows)[] groups = real is null ? [("Drawn", new(drawn, names))] : [("Real", new(real, names)), ("Drawn", new(drawn, names))];

        var page = new Page(real is null ? $"Rows drawn from {source}" : $"Real and drawn rows of {source}");
        (string Column, double Gap)[] gaps = real is null ? [] : Gaps(groups[0].Rows, groups[1].Rows, names);
        string against = real is null ? "" : $", against {Count(groups[0].Rows.TotalCount, "real row")}";
        page.Verdict(
            $"This page shows {Count(groups[^1].Rows.TotalCount, "row")} that the model made up{against}.",
            metrics is null ? "" : Likeness(metrics),
            gaps is [var (widest, gap), ..] ? $"The column that differs most is {Name(widest)}, where {Percent(gap)} of the rows would have to move." : "",
            rules is { Count: > 0 } ? $"Drawn rows keep {Count(rules.Count, "rule")} of the data." : "",
            "They are not anonymised.");
        string sampled = string.Concat(groups.Select(group => Sampled(group.Rows.Count, group.Rows.TotalCount, $"{group.Name.ToLowerInvariant()} rows")));
        if (sampled.Length > 0)
            page.Paragraph(sampled.Trim());
        (string, string)[] figures = real is null
            ? [.. names.Select(name => (name, Typical(groups[0].Rows[name])))]
            : [.. gaps.Select(column => (column.Column, Percent(column.Gap)))];
        var undrawn = all.Except(names).Select(name => (name, ""));
        ColumnTable.Add(page, real is null ? "Typical value" : "Gap between drawn and real", [.. figures, .. undrawn], real ?? drawn);
        page.Section("Do they pass for real rows?", metrics is null ? [] : Verdicts(metrics));
        page.Section("Rules that drawn rows keep", [.. (rules ?? []).Select(rule => rule.ToString())]);

        page.Heading("Column by column");
        string alike = real is null
            ? "Each column should look like the data that you know."
            : "The closer the two colours, the better the drawn rows imitate the real ones.";
        page.Figures(names.Select(name => ColumnFigures.Distribution(name, [.. groups.Select(group => (group.Name, group.Rows[name]))], alike)));

        var pairs = RelatedPairs.Find(groups[0].Rows, names, MostPairs);
        if (pairs.Count > 0)
        {
            page.Heading("The most related pairs");
            string together = real is null
                ? "A slope or separate clumps show how the two columns go together."
                : "If the two clouds have the same shape, the model has learned how these columns go together.";
            page.Figures(pairs.Select(pair => ColumnFigures.Pair(pair.X, pair.Y, groups, together)));
        }

        page.Section("Columns without a picture", [.. all.Except(names)]);
        return page.ToString();
    }

    private static string Likeness(DrawMetrics metrics)
    {
        // On public tables, the best published generators reach an AUC of 0.57 to 0.7.
        string likeness = metrics.DetectionAuc switch { < 0.6 => "are hard to tell", < 0.75 => "can sometimes be told", _ => "are easy to tell" };
        const double CopyingRatio = 0.8;
        return $"They {likeness} from real ones, and {(metrics.DistanceRatio < CopyingRatio ? "lie unusually near" : "do not copy")} the training rows.";
    }

    /// <summary>Each column's <see cref="Gap"/>, the widest first.</summary>
    private static (string Column, double Gap)[] Gaps(RowSample real, RowSample drawn, string[] names) =>
        [.. names.Select(name => (Column: name, Gap: Gap(real[name], drawn[name]))).OrderByDescending(column => column.Gap)];

    /// <summary>The share of one sample that would have to change bins, missing values among them, to match the other.</summary>
    private static double Gap(ReportValue[] real, ReportValue[] drawn)
    {
        var scale = Scale.For([real, drawn]);
        double[] differences = [.. scale.Shares(real).Zip(scale.Shares(drawn), (a, b) => a - b)];
        return (differences.Sum(Math.Abs) + Math.Abs(differences.Sum())) / 2;
    }

    /// <summary>The median, or the commonest category.</summary>
    private static string Typical(ReportValue[] all)
    {
        ReportValue[] values = [.. all.Where(value => !value.IsMissing).OrderBy(value => value.Number)];
        return values switch
        {
            [] => "",
            [{ Text: not null }, ..] => Name(values.CountBy(value => value.Text!).MaxBy(count => count.Value).Key),
            _ => values[values.Length / 2].ToString(),
        };
    }

    private static string[] Verdicts(DrawMetrics metrics) =>
    [
        Invariant($"A classifier tells drawn rows from held-out real ones with an AUC of {metrics.DetectionAuc:F2}. ")
            + "At 0.5 it cannot tell them apart, and at 1 it always can.",
        Invariant($"A drawn row lies {metrics.DistanceRatio:F2} times as far from the nearest training row as a held-out row does. ")
            + "Well under 1 would mean copying.",
    ];
}
