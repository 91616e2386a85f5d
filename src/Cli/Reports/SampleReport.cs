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
        string[] all = [.. drawn.Schema.Where(column => !column.IsHidden).Select(column => column.Name)];
        string[] names = [.. all.Where(name => ReportValue.CanRead(drawn, name) && (real is null || ReportValue.CanRead(real, name))).Take(MostColumns)];
        (string Name, RowSample Rows)[] groups = real is null ? [("Drawn", new(drawn, names))] : [("Real", new(real, names)), ("Drawn", new(drawn, names))];

        var page = new Page(real is null ? $"Rows drawn from {source}" : $"Real and drawn rows of {source}");
        page.Paragraph($"This page shows {Count(groups[^1].Rows.TotalCount, "row")} that the model made up"
            + (real is null ? "." : $", against {Count(groups[0].Rows.TotalCount, "real row")}.")
            + string.Concat(groups.Select(group => Sampled(group.Rows.Count, group.Rows.TotalCount, $"{group.Name.ToLowerInvariant()} rows"))));

        page.Section("Do they pass for real rows?", metrics is null ? [] : Verdicts(metrics));
        page.Section("Rules that drawn rows keep", [.. (rules ?? []).Select(rule => rule.ToString())]);

        page.Heading("Column by column");
        string alike = real is null ? "It should look like the data that you know." : "The closer the two colours, the better the drawn rows imitate the real ones.";
        page.Figures(names.Select(name => ColumnFigures.Distribution(name, [.. groups.Select(group => (group.Name, group.Rows[name]))], alike)));

        var pairs = RelatedPairs.Find(groups[0].Rows, names, MostPairs);
        if (pairs.Count > 0)
        {
            page.Heading("The most related pairs");
            string together = real is null ? "A slope or separate clumps show how the two columns go together." : "If the two clouds have the same shape, the model has learned how these columns go together.";
            page.Figures(pairs.Select(pair => ColumnFigures.Pair(pair.X, pair.Y, groups, together)));
        }

        page.Section("Columns without a picture", [.. all.Except(names)]);
        return page.ToString();
    }

    private static string[] Verdicts(DrawMetrics metrics) =>
    [
        Invariant($"A classifier tells drawn rows from held-out real ones with an AUC of {metrics.DetectionAuc:F2}. At 0.5 it cannot tell them apart, and at 1 it always can."),
        Invariant($"A drawn row lies {metrics.DistanceRatio:F2} times as far from the nearest training row as a held-out row does. Well under 1 would mean copying."),
    ];
}
