using System.CommandLine;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary><c>treeflow screen</c>: which columns depend on a label.</summary>
internal sealed class ScreenCommand : ToolCommand
{
    private readonly Argument<string> _data;
    private readonly Option<string> _label;

    public ScreenCommand()
        : base("screen", "Rank the columns by the evidence that they depend on a label.")
    {
        _data = AddInput("data");
        _label = AddColumnOption("--label", "The column of classes or numbers to explain.", required: true);
    }

    public override int Run(Invocation run)
    {
        DataFile file = run.Open(_data, column => ColumnChoice.IsAmong(column, run.Get(_label)));
        FileColumn label = ColumnChoice.Label(file, run.Get(_label)!);
        FileColumn[] features = run.Choice.Features(file, label);
        SlotScore[] ranked = Screening.Rank(run, file, features, label);

        Screening.WarnOfGiveaways(run, ranked, label);
        run.Report(() => Screening.Report(file, ranked, features, label));
        run.Results.WriteRows(
            ["Column", "Evidence", "InclusionProbability", "EffectSize", "Selected"],
            ranked.Select(score => (object?[])[score.Name, score.Evidence, score.InclusionProbability, score.EffectSize, score.Selected]));
        run.Results.WriteSummary(Invariant($"{ranked.Count(score => score.Selected):N0} of {ranked.Length:N0} columns are selected. ")
            + $"Evidence above 3 favours a link with '{label.Name}' by 20 to 1.");
        foreach (SlotScore score in ranked.Where(score => score is { Selected: true, Part: not null }))
            run.Notice($"The evidence for '{score.Name}' is mostly that of \"{score.Name}, {score.Part}\".");
        return ExitCode.Success;
    }
}
