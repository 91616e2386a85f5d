using Microsoft.ML;
using static System.FormattableString;
using static MLNet.TreeFlow.Cli.ReportText;

namespace MLNet.TreeFlow.Cli;

/// <summary>The page of a table's rules, and of the rows that break them.</summary>
internal static class RulesReport
{
    public static string Render(
        string source, IDataView data, IReadOnlyList<TableRule> rules, (long Line, string Rules)[] first, long brokenCount, long rowCount)
    {
        var page = new Page($"Rules of {source}");
        page.Verdict(
            $"{Count(rules.Count, "rule")} found.",
            Invariant($"{brokenCount:N0} of {Count(rowCount, "row")} break one, or hold a value that training never had."),
            first is [var earliest, ..] ? Invariant($"The first is line {earliest.Line}, which fails \"{earliest.Rules}\".") : "");
        (string Column, int Rules)[] uses = [.. ColumnTable.NamesIn(data).Select(name => (name, rules.Count(rule => rule.Columns.Contains(name))))];
        ColumnTable.Add(page, "Rules on it", [.. uses.OrderByDescending(use => use.Rules).Select(use => (use.Column, Invariant($"{use.Rules:N0}")))], data);
        page.Section("Rules", [.. rules.Select(rule => rule.ToString())]);
        string title = first.Length < brokenCount ? Invariant($"The first {first.Length:N0} rows that break them") : "Rows that break them";
        page.Section(title, [.. first.Select(row => Invariant($"Line {row.Line}: {row.Rules}"))]);
        return page.ToString();
    }
}
