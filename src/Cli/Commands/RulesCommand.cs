using System.CommandLine;
using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary><c>treeflow rules</c>: the rules that a file's rows keep, and the rows that break them.</summary>
internal sealed class RulesCommand : ToolCommand
{
    private readonly Argument<string> _data;
    private readonly Option<string> _check;
    private readonly Option<bool> _fail;
    private readonly Option<int> _top;

    public RulesCommand()
        : base("rules", "Find the rules that the rows keep, such as total = net + tax, and list the rows that break them.")
    {
        _data = AddInput("data");
        _check = AddInputOption("--check", "List the rows of this file that break the rules, in place of the data's own.");
        _fail = AddSwitch("--fail-on-broken", "Exit with 1 if a row breaks a rule, or has a new category or a first missing value.");
        _top = AddTop("How many rows a table or a page lists. CSV and JSON list all.", usual: 50);
        AddIgnoredRules();
    }

    public override bool ReadsTwoTables => true;

    public override int Run(Invocation run)
    {
        int top = GetTop(run, _top);
        DataFile file = run.Open(_data);
        FileColumn[] features = [.. run.Choice.Features(file).Select(Flags.AllowingGaps)];
        IDataView data = ColumnChoice.View(file, features);
        string output = UniqueNames.For(data.Schema, "BrokenRules");
        var settings = new RuleOptions { ColumnKinds = Flags.Kinds(features), IgnoredRules = run.IgnoredRules };
        RuleCheckTransformer stage = run.Train("Finding rules", settings, options =>
            run.Ml.Transforms.CheckRules(output, [.. features.Select(column => column.Name)], options).Fit(data));

        if (run.Get(_check) is { } path)
        {
            file = run.Open(path);
            data = file.View([.. data.Schema.Select(column => (Find(run, stage, file, column), column.Name, column.Type))]);
        }
        long count = 0;
        IEnumerable<(long Line, string Rules)> Broken() =>
            file.Lines().Zip(stage.Transform(data).GetColumn<string>(output)).Where(row => row.Second.Length > 0);

        // Every broken row is counted, whether or not it is listed.
        IEnumerable<object?[]> Rows(long most)
        {
            foreach (var (line, rules) in Broken())
            {
                count++;
                if (count <= most)
                    yield return [line, rules];
            }
        }

        run.Report(() => RulesReport.Render(file.Path, data, stage.Rules, [.. Broken().Take(top)], Broken().LongCount(), file.RowCount));
        Write(run, stage.Rules, Rows(run.Results.Format == OutputFormat.Table ? top : long.MaxValue));
        string listed = count > top ? Invariant($" The first {top:N0} are listed.") : "";
        run.Results.WriteSummary(Invariant($"{count:N0} of the {file.RowCount:N0} rows of '{file.Path}' break a rule.{listed}"));
        return count > 0 && run.Get(_fail) ? ExitCode.Found : ExitCode.Success;
    }

    private static FileColumn Find(Invocation run, RuleCheckTransformer stage, DataFile file, DataViewSchema.Column input)
    {
        FileColumn column = file.Find(input.Name)
            ?? throw new InputException($"'{file.Path}' lacks '{input.Name}', which the rules were learned with. "
                + "Add the column, or leave it out with --ignore.");
        return CategoryCheck.Match(run, file, column, stage.GetCategories(input.Name), isWatched: true);
    }

    private static void Write(Invocation run, IReadOnlyList<TableRule> rules, IEnumerable<object?[]> broken)
    {
        string[] header = ["Line", "BrokenRules"];
        if (run.Results.Format == OutputFormat.Json)
        {
            run.Results.WriteJson(new
            {
                Rules = rules.Select(rule => new { rule.Name, Kind = rule.Kind.ToString(), rule.Columns, rule.ShareKept, Text = rule.ToString() }),
                BrokenRows = broken.Select(row => new { Line = row[0], BrokenRules = row[1] }),
            });
            return;
        }
        if (run.Results.Format == OutputFormat.Csv)
        {
            // A CSV file holds one table, so the rules go beside the other messages.
            foreach (TableRule rule in rules)
                run.Notice($"Rule: {rule}");
            run.Results.WriteRows(header, broken);
            return;
        }
        run.Results.WriteSummary(rules.Count == 0 ? "No rule was found." : $"{ReportText.Count(rules.Count, "rule")}:");
        foreach (TableRule rule in rules)
            run.Results.WriteSummary($"  {rule}");
        if (broken.ToList() is { Count: > 0 } rows)
            run.Results.WriteRows(header, rows);
    }
}
