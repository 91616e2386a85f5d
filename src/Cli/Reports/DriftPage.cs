using Microsoft.ML;
using static System.FormattableString;
using static MLNet.TreeFlow.Cli.ReportText;

namespace MLNet.TreeFlow.Cli;

/// <summary>The page of a comparison: reference against current, with the regions where they differ shaded.</summary>
internal static class DriftPage
{
    private const int MostDrifted = 24;
    private const int MostSteady = 12;
    private const int MostNewCategories = 5;
    private const string Reference = "Reference";
    private const string Current = "Current";
    private const string Shading = "Yellow shading marks values that have become more common, and grey those that have become rarer.";

    public static string Render(
        string referenceName, string currentName, DriftReport report, ClusterComparison? segments, IDataView reference, IDataView current)
    {
        var byChange = report.Columns.OrderByDescending(column => column.EffectSize).ToLookup(column => column.Drifted);
        ColumnDrift[] drifted = [.. byChange[true].Where(column => CanDraw(column.Name)).Take(MostDrifted)];
        ColumnDrift[] steady = [.. byChange[false].Where(column => CanDraw(column.Name)).Take(MostSteady)];
        IReadOnlyList<DriftRegion> joint = report.Joint.Regions;
        string[] names = [.. drifted.Concat(steady).Select(column => column.Name), .. joint.SelectMany(ColumnsOf)];
        RowSample before = new(reference, names);
        RowSample after = new(current, names);

        string[] skipped = [.. report.LostColumns, .. report.NotCompared.Select(note => note.Name)];
        string unseen = report.HasDrift || skipped.Length == 0 ? "" : $", leaving out {ColumnChoice.List(skipped)}";
        var page = new Page($"{(report.HasDrift ? "Drift" : "No drift")} from {referenceName} to {currentName}{unseen}");
        page.Verdict(Verdict(report, [.. byChange[true]], skipped.Length));
        page.Paragraph($"The reference is {referenceName}, with {Count(before.TotalCount, "row")}. "
            + $"The current sample is {currentName}, with {Count(after.TotalCount, "row")}."
            + Sampled(before.Count, before.TotalCount, "reference rows") + Sampled(after.Count, after.TotalCount, "current rows"));
        static (string, string) Change(ColumnDrift column) => (column.Name, $"{(column.Drifted ? "drifted" : "steady")} ({Percent(column.EffectSize)})");
        var notCompared = skipped.Distinct().Select(name => (name, "not compared"));
        ColumnTable.Add(page, "Change", [.. byChange[true].Select(Change), .. notCompared, .. byChange[false].Select(Change)], reference, current);
        if (segments is not null)
            Segments(page, segments);
        page.Section("Changes of schema", [.. report.SchemaChanges.Select(note => note.ToString())]);

        page.Section("Broken rules", [.. report.BrokenRules.Select(rule => rule.ToString())]);
        page.Section("Certain, but too small for drift", [.. report.SmallChanges.Select(note => note.Message)]);
        page.Section("Notes", [.. report.Notes.Select(note => note.ToString())]);
        if (drifted.Length > 0)
        {
            page.Heading("Columns that drifted");
            page.Figures(drifted.Select(Column));
        }

        page.Section("Drifted, and not drawn", [.. byChange[true].Except(drifted).Select(column => column.ToString())]);
        Together([.. joint.Where(region => ColumnsOf(region).Length > 1 || !drifted.Any(column => column.Name == region.Conditions[0].Column))]);
        if (steady.Length > 0)
        {
            int count = byChange[false].Count();
            string which = steady.Length < count ? Invariant($": the {steady.Length} with the largest gaps, of {count:N0}") : "";
            page.Heading("Columns that did not drift" + which);
            page.Figures(steady.Select(Column));
        }

        page.Section("Not compared", [.. report.NotCompared.Select(note => note.ToString())]);
        return page.ToString();

        bool CanDraw(string name) => ReportValue.CanRead(reference, name) && ReportValue.CanRead(current, name);

        Figure Distribution(string name, string reading, IEnumerable<DriftRegion> regions) => ColumnFigures.Distribution(
            name, [(Reference, before[name]), (Current, after[name])], reading, [.. regions]);

        Figure Column(ColumnDrift column)
        {
            // A region of a time's weekday or hour is no stretch of the axis.
            DriftRegion[] shaded = [.. column.Regions.Where(region => region.Conditions[0].Name == column.Name)];
            string reading = !column.Drifted ? "Here the gaps between the colours are too small, or rest on too few rows, to count as drift."
                : shaded.All(region => region.Conditions[0].IsMissing) ? "The colours differ by more than chance."
                : Shading;
            string[] facts = [.. column.Regions.Select(region => region.ToString()), .. NewCategories(column)];
            return Distribution(column.Name, reading, shaded) with { Facts = facts };
        }

        void Together(DriftRegion[] regions)
        {
            if (regions.Length == 0)
                return;
            var drawable = regions.ToLookup(region => ColumnsOf(region) is { Length: <= 2 } columns && columns.All(CanDraw));
            page.Heading("Columns taken together");
            page.Paragraph("Columns can change in how they go together, even when each looks the same alone.");
            page.Figures(drawable[true].GroupBy(region => (X: ColumnsOf(region)[0], Y: ColumnsOf(region)[^1])).Select(pair =>
            {
                Figure figure = pair.Key.X == pair.Key.Y
                    ? Distribution(pair.Key.X, Shading, pair)
                    : ColumnFigures.Pair(pair.Key.X, pair.Key.Y, [(Reference, before), (Current, after)], Shading, [.. pair]);
                return figure with { Facts = pair.Select(region => region.ToString()) };
            }));
            page.Section("Regions that one picture cannot show", [.. drawable[false].Select(region => region.ToString())]);
        }
    }

    private static IEnumerable<string> Verdict(DriftReport report, ColumnDrift[] drifted, int skippedCount)
    {
        string leaders = drifted.Length > 0 ? $", led by {Some(drifted.Select(column => column.Name))}" : "";
        yield return Invariant($"Drifted: {drifted.Length:N0} of {Count(report.Columns.Count, "column")}{leaders}.");
        yield return report.Joint.Drifted ? "Taken together, the columns differ by more than chance." : "Taken together, the columns show no drift.";
        if (report.HasDrift && drifted.SelectMany(column => column.Regions).Concat(report.Joint.Regions).FirstOrDefault() is { } clearest)
            yield return $"For example, {clearest}.";
        if (report.BrokenRules.Any(rule => rule.Drifted))
            yield return "The current rows break a rule that the reference keeps.";
        if (skippedCount > 0)
            yield return $"{Count(skippedCount, "column")} could not be compared.";
    }

    private static void Segments(Page page, ClusterComparison segments)
    {
        static string Sentence(string words) => $"{char.ToUpperInvariant(words[0])}{words[1..]}.";
        static string Change(ClusterChange cluster) => (cluster.HasResized, cluster.HasMoved) switch
        {
            (true, true) => "size and place",
            (true, false) => "size",
            (false, true) => "place",
            _ => "",
        };

        static string[] Cells(ClusterChange cluster) =>
        [
            .. cluster.Center.Select(value => Number(value, spread: Math.Abs(value))),
            Percent(cluster.ReferenceShare),
            Percent(cluster.CurrentShare),
            Change(cluster),
        ];

        page.Heading("Segments");
        page.Paragraph(string.Join(' ', segments.ToString().Split('\n').Select(Sentence)));
        page.Table(
            [.. segments.ColumnNames.Select(Name), Reference, Current, "Changed"],
            segments.Clusters.Select(Cells),
            (row, _) => Change(segments.Clusters[row]).Length > 0);
    }

    private static string[] ColumnsOf(DriftRegion region) =>
        [.. region.Conditions.Select(condition => condition.Name).Distinct().Order(StringComparer.Ordinal)];

    private static IEnumerable<string> NewCategories(ColumnDrift column)
    {
        if (column.NewCategories.Count == 0)
            yield break;
        string first = string.Join(", ", column.NewCategories.Take(MostNewCategories).Select(Name));
        int more = column.NewCategories.Count - MostNewCategories;
        yield return $"Not in the reference: {first}{(more > 0 ? $" and {Count(more, "other")}" : "")}";
    }
}
