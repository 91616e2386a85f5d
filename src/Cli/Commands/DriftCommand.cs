using System.CommandLine;
using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary><c>treeflow drift</c>: what changed between two files, and where.</summary>
internal sealed class DriftCommand : ToolCommand
{
    private const string AllColumns = "(all columns together)";
    private const string Segments = "(segments)";

    private readonly Argument<string> _reference;
    private readonly Argument<string> _current;
    private readonly Option<bool> _fail;
    private readonly Option<bool> _failOnLost;
    private readonly Option<bool> _clusters;
    private readonly Option<double?> _rate;

    public DriftCommand()
        : base("drift", "Show what changed between two files, and where.")
    {
        _reference = AddInput("reference", "The earlier rows, such as those that a model was trained on.");
        _current = AddInput("current", "The new rows.");
        _fail = AddSwitch("--fail-on-drift", "Exit with 1 if there is drift, or a column's type changed so that it cannot be compared.");
        _failOnLost = AddSwitch("--fail-on-lost-column", "Exit with 1 if the current file lacks a column of the reference.");
        _clusters = AddSwitch("--clusters", "Also say which segments of the rows grew, shrank or moved. It takes up to 12 columns of numbers.");
        _rate = AddFalseAlarmRate("How often drift may be reported when nothing changed. The default is 0.05.");
    }

    public override bool ReadsTwoTables => true;

    public override int Run(Invocation run)
    {
        DataFile reference = run.Open(_reference);
        DataFile current = run.Open(_current);
        var (before, after, unusable) = Views(run, reference, current);
        string[] shared = [.. before.Schema.Select(column => column.Name).Intersect(after.Schema.Select(column => column.Name))];
        if (shared.Length == 0)
        {
            throw new InputException($"'{reference.Path}' and '{current.Path}' have no column in common that can be compared. "
                + "Check their headers, --columns and --ignore.");
        }

        var settings = new DriftOptions();
        DriftReport report = run.Train("Comparing", settings with { FalseAlarmRate = run.Get(_rate) ?? settings.FalseAlarmRate }, options =>
            run.Ml.Data.CompareDistributions(before, after, options: options));

        foreach (ColumnNote note in report.SchemaChanges)
            run.Notice($"The columns differ. {note}");
        foreach (ColumnNote note in report.NotCompared)
            run.Notice($"Not compared. {note}");

        foreach (ColumnNote note in report.Notes)
            run.Notice(note.ToString());
        foreach (ColumnNote note in report.SmallChanges)
            run.Notice($"Certain, but too small for drift. {note.Message}");
        ClusterComparison? segments = run.Get(_clusters)
            ? run.Train("Finding segments", new ClusterOptions(), options => run.Ml.Data.CompareClusters(before, after, options: options))
            : null;
        run.Report(() => DriftPage.Render(reference.Path, current.Path, report, segments, before, after));
        if (run.Results.Format == OutputFormat.Json)
            run.Results.WriteJson(DriftDocument.Of(report, segments));
        else
            WriteRows(run.Results, report, segments, unusable);

        bool hasChanged = report.HasDrift || report.IncomparableColumns.Count > 0;
        return (hasChanged && run.Get(_fail)) || (report.LostColumns.Count > 0 && run.Get(_failOnLost)) ? ExitCode.Found : ExitCode.Success;
    }

    // Each file's types are inferred alone, so the current one takes the reference's names and, where its values allow, types.
    private static (IDataView Before, IDataView After, List<string> Unusable) Views(Invocation run, DataFile reference, DataFile current)
    {
        (FileColumn? Old, FileColumn? New)[] pairs =
        [
            .. reference.Columns.Select(column => (column, current.Find(column.Name))),
            .. current.Columns.Where(column => reference.Find(column.Name) is null).Select(column => ((FileColumn?)null, column)),
        ];
        HashSet<string> kept = [.. run.Choice.Keep([.. pairs.Select(pair => (pair.Old ?? pair.New)!.Name)])];
        List<(FileColumn, string, DataViewType)> before = [];
        List<(FileColumn, string, DataViewType)> after = [];
        List<string> unusable = [];
        foreach (var (old, now) in pairs)
        {
            string name = (old ?? now)!.Name;
            FileColumn lead = (old is { Type: not ColumnType.Empty } ? old : now ?? old)!;
            if (!kept.Contains(name))
                continue;
            if (old is not null && now is not null && !run.Choice.IsUsable(lead))
            {
                unusable.Add(name);
                continue;
            }

            var (type, other) = old is null || now is null
                ? (TextDataViewType.Instance, TextDataViewType.Instance)
                : Types(lead, now, old.HasGaps || now.HasGaps, current);
            if (old is not null)
                before.Add((old, name, type));
            if (now is not null)
                after.Add((now, name, other));
        }

        return (reference.View(before), current.View(after), unusable);
    }

    private static (DataViewType Before, DataViewType After) Types(FileColumn lead, FileColumn now, bool hasGaps, DataFile current)
    {
        DataViewType type = DataFile.TypeOf(lead with { HasGaps = hasGaps });

        // A stray word among numbers is left to be reported as such.
        return now.Type == lead.Type || ColumnChoice.Fault(current, now, type) is null ? (type, type) : (type, DataFile.TypeOf(now));
    }

    private static void WriteRows(ResultWriter results, DriftReport report, ClusterComparison? segments, List<string> unusable)
    {
        // A joint region among columns that drifted by themselves would repeat what their own rows say.
        HashSet<string> drifted = [.. report.Columns.Where(column => column.Drifted).Select(column => column.Name)];
        string[] jointPlaces =
        [
            .. report.Joint.Regions
                .Where(region => !region.Conditions.All(condition => drifted.Contains(condition.Column)))
                .Select(region => region.ToString()),
            .. report.BrokenRules.Select(rule => $"The rule {rule}"),
        ];
        List<(object?[] Cells, string[] Where)> rows = [];
        foreach (ColumnDrift column in report.Columns.OrderByDescending(column => column.Drifted).ThenByDescending(column => column.EffectSize))
            rows.Add(([column.Name, column.Drifted, column.Probability, column.EffectSize], [.. Places(column)]));
        rows.Add(([AllColumns, report.Joint.Drifted, report.Joint.Probability, null], jointPlaces));
        if (segments is not null)
            rows.Add(([Segments, segments.Probability > 0.5, segments.Probability, null], segments.ToString().Split('\n')));

        string[] header = ["Column", "Drifted", "Probability", "EffectSize"];
        if (results.Format == OutputFormat.Csv)
        {
            results.WriteRows([.. header, "Where"], rows.Select(row => (object?[])[.. row.Cells, string.Join("; ", row.Where)]));
            return;
        }

        // Regions are too long for a table's cell.
        results.WriteRows(header, rows.Select(row => row.Cells));
        foreach (string place in rows.SelectMany(row => row.Where))
            results.WriteSummary("  " + place);

        results.WriteSummary(Summary(report, drifted.Count, unusable));
    }

    /// <summary>Where a column changed, in words.</summary>
    private static IEnumerable<string> Places(ColumnDrift column)
    {
        foreach (DriftRegion region in column.Regions)
            yield return region.ToString();
        if (column.NewCategories.Count > 0)
            yield return $"{column.Name} has new categories: {ColumnChoice.List(column.NewCategories)}";
    }

    private static string Summary(DriftReport report, int driftedCount, List<string> unusable)
    {
        string verdict = driftedCount > 0 ? Invariant($"Drift in {driftedCount:N0} of {report.Columns.Count:N0} columns")
            : report.HasDrift ? "Drift in how the columns relate"
            : report.Columns.Count == 0 ? "No column could be compared" : "No drift";
        string[] skipped = [.. report.LostColumns, .. report.NotCompared.Select(note => note.Name), .. unusable];
        string unseen = skipped.Length == 0 ? "" : $" Not compared: {ColumnChoice.List(skipped)}.";
        return Invariant($"{verdict}, comparing {report.ReferenceRowCount:N0} reference rows with {report.CurrentRowCount:N0} current ones.{unseen}");
    }
}
