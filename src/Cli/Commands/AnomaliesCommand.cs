using System.CommandLine;
using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary><c>treeflow anomalies</c>: fits a detector to a file, and lists that file's oddest rows.</summary>
internal sealed class AnomaliesCommand : ToolCommand
{
    private const int MostReasons = 3;

    /// <summary>A value is named as a reason if the largest contribution is at most this many times its own.</summary>
    private const int MostTimesSmaller = 3;

    private static readonly string[] FigureNames = ["Line", "Score", "PValue", "Flagged"];

    private readonly Argument<string> _data;
    private readonly Option<int> _top;
    private readonly Option<double?> _rate;

    public AnomaliesCommand()
        : base("anomalies", "List the oddest rows, and why they are odd.")
    {
        _data = AddInput("data");
        _top = AddTop("How many rows to list. A table lists those that are odd for one reason once.", usual: 20);
        _rate = AddFalseAlarmRate("The share of ordinary rows to flag. The default is 0.01.");
        AddIgnoredRules();
    }

    public override int Run(Invocation run)
    {
        int top = GetTop(run, _top);

        // A table shows each row's identifier, and the other formats all of the row.
        DataFile file = run.Open(_data, column => run.Results.Format != OutputFormat.Table || ColumnProfile.IsNamedLikeId(column));
        FileColumn[] features = run.Choice.Features(file);
        IDataView data = ColumnChoice.View(file, features);
        TreeFlowAnomalyTransformer detector = AnomalyRecipe.Fit(run, run.Ml, data, features, run.Get(_rate));
        OddRows odd = run.Busy("Scoring", () => OddRows.Find(detector, data, top, file.Lines()));
        run.Report(() => AnomalyReport.Render(file.Path, detector, data, top, file.Lines(), isTrainingData: true));
        if (run.Results.Format == OutputFormat.Table)
            WriteGroups(run, file, detector, odd.Groups(top));
        else
            WriteRows(run, file, features, detector, odd.Oddest[..Math.Min(top, odd.Oddest.Length)]);

        run.Results.WriteSummary(Invariant($"{odd.Flagged:N0} of {file.RowCount:N0} rows are flagged, ")
            + Invariant($"at a false-alarm rate of {detector.FalseAlarmRate}.{odd.CountingNote}"));
        run.Results.WriteSummary(AnomalyReport.TrainingCaveat);
        run.Results.WriteSummary("A typical row scores near 0, and each 2.3 more is about ten times rarer. "
            + "PValue is the share of ordinary rows that are at least as odd.");
        if (odd.Flagged == 0 && run.Results.Format != OutputFormat.Table)
            run.Notice($"No row is flagged. {AnomalyReport.TrainingCaveat}");

        return ExitCode.Success;
    }

    /// <summary>For a person: one line for all the rows that are odd for the same reason, with only the column that says which row is meant.</summary>
    private static void WriteGroups(Invocation run, DataFile file, TreeFlowAnomalyTransformer detector, OddRow[][] groups)
    {
        var shown = new CarriedColumns(file, [.. file.Columns.Where(column => column.Type == ColumnType.Identifier).Take(1)], OutputFormat.Table);
        Dictionary<long, (FileRow Row, object?[] Cells)> rows = Read(shown, [.. groups.Select(group => group[0])]);
        object?[] Cells(OddRow[] group)
        {
            string others = group.Length == 1 ? "" : $". Also {(group.Length == 2 ? "line" : "lines")} {OddRows.OtherLines(group)}";
            return [.. Figures(detector, group[0]), group.Length, string.Join(". ", group[0].Sentences) + others, .. rows[group[0].Position].Cells];
        }

        run.Results.WriteRows([.. FigureNames.Concat(["Rows", "Why"]).Select(new UniqueNames(shown.Header).Take), .. shown.Header], groups.Select(Cells));
    }

    /// <summary>For a program: every row by itself and whole.</summary>
    private static void WriteRows(Invocation run, DataFile file, FileColumn[] features, TreeFlowAnomalyTransformer detector, OddRow[] oddest)
    {
        var shown = new CarriedColumns(file, file.Columns, run.Results.Format);
        Dictionary<long, (FileRow Row, object?[] Cells)> rows = Read(shown, oddest);
        IDataView explained = detector.Transform(new RowSubset(ColumnChoice.View(file, features), rows.ContainsKey));
        Dictionary<long, float[]> contributions = run.Busy("Explaining", () =>
            rows.Keys.Order().Zip(explained.GetColumn<float[]>("FeatureContributions")).ToDictionary());
        int[] places = CarriedColumns.Places(file, features);
        object?[] Cells(OddRow odd)
        {
            var (row, cells) = rows[odd.Position];
            string why = Why(contributions[odd.Position], slot => features[slot].Name, slot => row.Cells[places[slot]].Trim());
            return [.. Figures(detector, odd), why, .. cells, string.Join(". ", odd.Sentences)];
        }

        var names = new UniqueNames(shown.Header);
        run.Results.WriteRows([.. FigureNames.Append("Why").Select(names.Take), .. shown.Header, names.Take("Explanation")], oddest.Select(Cells));
    }

    private static object?[] Figures(TreeFlowAnomalyTransformer detector, OddRow row) =>
        [row.Line, row.Score, (float)detector.Model.PValue(row.Score), row.IsFlagged];

    private static Dictionary<long, (FileRow Row, object?[] Cells)> Read(CarriedColumns shown, OddRow[] rows)
    {
        SortedSet<long> positions = [.. rows.Select(row => row.Position)];
        return positions.Zip(shown.Rows(positions.Contains)).ToDictionary();
    }

    /// <summary>Names the values with the largest contribution, and with any others that come near it.</summary>
    private static string Why(float[] contributions, Func<int, string> name, Func<int, string> cell)
    {
        float largest = contributions.Max();
        return string.Join("; ", contributions.Index()
            .Where(slot => slot.Item >= Math.Min(largest, largest / MostTimesSmaller))
            .OrderByDescending(slot => slot.Item)
            .Take(MostReasons)
            .Select(slot => cell(slot.Index) is { Length: > 0 } value ? $"{name(slot.Index)} = {value}" : $"{name(slot.Index)} is missing"));
    }
}
