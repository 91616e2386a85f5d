using System.CommandLine;
using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary><c>treeflow anomalies</c>: fits a detector to a file, and lists that file's oddest rows.</summary>
internal sealed class AnomaliesCommand : ToolCommand
{
    private const int MostReasons = 3;

    private readonly Argument<string> _data;
    private readonly Option<int> _top;
    private readonly Option<double?> _rate;

    public AnomaliesCommand()
        : base("anomalies", "List the oddest rows, and why they are odd.")
    {
        _data = AddInput("data");
        _top = AddOption(new Option<int>("--top") { Description = "How many rows to list.", DefaultValueFactory = _ => 20 });
        _rate = AddFalseAlarmRate("The share of ordinary rows to flag. The default is 0.01.");
    }

    public override int Run(Invocation run)
    {
        int top = run.Get(_top);
        if (top < 1)
            throw new InputException(Invariant($"--top is {top}. Ask for at least 1 row."));

        DataFile file = run.Open(_data);
        FileColumn[] features = run.Choice.Features(file);
        IDataView data = ColumnChoice.View(file, features);
        TreeFlowAnomalyTransformer detector = AnomalyRecipe.Fit(run, run.Ml, data, features, run.Get(_rate));
        var (oddest, flagged) = run.Busy("Scoring", () => Oddest(detector, data, top));

        // A table has room only for the columns that say which row this is.
        var shown = new CarriedColumns(file, run.Results.Format == OutputFormat.Table ? [.. file.Columns.Where(column => column.Type == ColumnType.Identifier).Take(1)] : file.Columns, run.Results.Format);
        int[] places = CarriedColumns.Places(file, features);
        IDataView explained = detector.Transform(new RowSubset(data, oddest.ContainsKey));
        var rows = run.Busy("Explaining", () => shown.Rows(oddest.ContainsKey)
            .Zip(oddest.OrderBy(row => row.Key).Select(row => row.Value), explained.GetColumn<float[]>("FeatureContributions"))
            .OrderByDescending(row => row.Second)
            .Select(row =>
            {
                run.Cancellation.ThrowIfCancellationRequested();
                float pValue = (float)detector.Model.PValue(row.Second);
                string why = Why(row.Third, slot => features[slot].Name, slot => row.First.Row.Cells[places[slot]].Trim());
                return (object?[])[row.First.Row.Line, row.Second, pValue, pValue <= (float)detector.FalseAlarmRate, why, .. row.First.Cells];
            })
            .ToList());

        run.Report(() => AnomalyReport.Render(file.Path, detector, data, top, file.Rows().Select(row => row.Line), isTrainingData: true));
        var names = new UniqueNames(shown.Header);
        run.Results.WriteRows([.. ((string[])["Line", "Score", "PValue", "Flagged", "Why"]).Select(names.Take), .. shown.Header], rows);
        run.Results.WriteSummary(Invariant($"{flagged:N0} of {file.RowCount:N0} rows are flagged, at a false-alarm rate of {detector.FalseAlarmRate}."));
        run.Results.WriteSummary(AnomalyReport.TrainingCaveat);
        run.Results.WriteSummary("A typical row scores near 0, and each 2.3 more is about ten times less likely. PValue is the share of rows that are at least as odd.");
        if (flagged == 0 && run.Results.Format != OutputFormat.Table)
            run.Notice($"No row is flagged. {AnomalyReport.TrainingCaveat}");

        return ExitCode.Success;
    }

    private static (Dictionary<long, float> Scores, long Flagged) Oddest(TreeFlowAnomalyTransformer detector, IDataView data, int top)
    {
        IDataView scored = detector.Transform(data);
        var highest = new PriorityQueue<long, (float Score, long Earliness)>();
        long position = 0, flagged = 0;
        foreach (object?[] row in ViewRows.Read(scored, [scored.Schema["Score"], scored.Schema["PredictedLabel"]]))
        {
            highest.Enqueue(position, ((float)row[0]!, -position++));
            if (highest.Count > top)
                highest.Dequeue();
            if (row[1] is true)
                flagged++;
        }

        return (highest.UnorderedItems.ToDictionary(item => item.Element, item => item.Priority.Score), flagged);
    }

    // The largest contribution, and any others of at least a third of its size.
    private static string Why(float[] contributions, Func<int, string> name, Func<int, string> cell)
    {
        float largest = contributions.Max();
        return string.Join("; ", contributions.Index()
            .Where(slot => slot.Item >= Math.Min(largest, largest / 3))
            .OrderByDescending(slot => slot.Item)
            .Take(MostReasons)
            .Select(slot => cell(slot.Index) is { Length: > 0 } value ? $"{name(slot.Index)} = {value}" : $"{name(slot.Index)} is missing"));
    }
}
