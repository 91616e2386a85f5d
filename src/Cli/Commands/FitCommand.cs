using System.CommandLine;
using Microsoft.ML;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary><c>treeflow fit</c>: trains a model, measures it on held-out rows and saves it.</summary>
internal sealed class FitCommand : ToolCommand
{
    private const string TimeToEvent = "time-to-event";

    private readonly Argument<string> _kind = new("kind") { Description = "What to learn." };
    private readonly Argument<string> _data;
    private readonly Option<string> _label;
    private readonly Option<string> _group;
    private readonly Option<string> _event;
    private readonly Option<double[]> _horizons;
    private readonly Option<double?> _rate;
    private readonly Option<double[]> _quantiles;

    public FitCommand()
        : base("fit", "Train a model, print its quality on held-out rows, and save it as an ML.NET zip file.")
    {
        Add(_kind.AcceptOnlyFromAmong("density", "anomaly", "regression", "classifier", TimeToEvent));
        _data = AddInput("data");
        _label = AddColumnOption("--label", "The column that a regression or a classifier predicts, or the time of a time-to-event.");
        _group = AddColumnOption(
            "--group",
            "For regression and time-to-event: the column that says which rows belong together, such as a patient. Results then hold for new groups.");
        _event = AddColumnOption("--event", "For time-to-event: the column that is true or 1 where the event came at that time.");
        _horizons = AddOption(new Option<double[]>("--horizons")
        {
            Description = "For time-to-event: the times at which to give survival, such as 30,90,365.",
            CustomParser = result => Numbers(
                result, "--horizons", value => value >= 0 && double.IsFinite(value), "times of 0 or more, in the label's units, such as 30,90,365"),
        });
        AddOutput("The zip file to save.", required: true);
        _rate = AddFalseAlarmRate("For anomaly: the share of ordinary rows to flag. The default is 0.01.");
        _quantiles = AddOption(new Option<double[]>("--quantiles")
        {
            Description = "For regression: the quantiles to predict. The default is 0.05,0.5,0.95.",
            CustomParser = result => Fractions(result, "--quantiles"),
        });
        AddIgnoredRules();
    }

    public override int Run(Invocation run)
    {
        string kind = run.Get(_kind);
        bool predicts = kind is "regression" or "classifier" or TimeToEvent;
        CheckOptions(run, kind, predicts);
        DataFile file = run.Open(_data, column => ColumnChoice.IsAmong(column, run.Get(_label), run.Get(_group), run.Get(_event)));
        FileColumn? label = run.Get(_label) is { } name ? ColumnChoice.Label(file, name) : null;
        if (label is not null && !predicts)
            run.Notice($"`fit {kind}` learns without a label, so '{label.Name}' is left out.");

        FileColumn? group = run.Get(_group) is { } groupName ? ColumnChoice.Group(file, groupName, label!) : null;
        FileColumn? happened = run.Get(_event) is { } eventName ? ColumnChoice.Named(file, "--event", eventName) : null;
        FileColumn[] features = run.Choice.Features(file, [label, group, happened], mayBeNone: kind == TimeToEvent);
        Recipe recipe = kind switch
        {
            "density" => new DensityRecipe(run, file, features),
            "anomaly" => new AnomalyRecipe(run, file, features, run.Get(_rate)),
            "regression" => new RegressionRecipe(run, file, features, label!, group, Given(run, _quantiles)),
            TimeToEvent => new TimeToEventRecipe(run, file, features, new(label!, happened!, group), Given(run, _horizons)),
            _ => new ClassifierRecipe(run, file, features, label!),
        };

        var (model, measures) = Train(run, recipe);
        if (predicts && kind != TimeToEvent)
            Screening.WarnOfGiveaways(run, file, features, label!);
        run.WriteFile(run.OutputPath!, stream => recipe.Save(model, stream));
        if (run.Results.Format == OutputFormat.Json)
            run.Results.WriteJson(measures.ToDictionary(measure => measure.Name, measure => ResultWriter.ForJson(measure.Value)));
        else
            run.Results.WriteRows(["Measure", "Value", "Meaning"], measures.Select(measure => (object?[])[measure.Name, measure.Value, measure.Meaning]));

        run.Results.WriteSummary(Invariant($"Saved the {kind} model as {run.OutputPath}."));
        return ExitCode.Success;
    }

    private static double[]? Given(Invocation run, Option<double[]> option) => run.Get(option) is { Length: > 0 } given ? given : null;

    /// <summary>Each fit has a context of its own, so that the warnings shown are only those of the model that is saved.</summary>
    private static Fitted FitTrial(Invocation run, Recipe recipe, RowSplit split)
    {
        Fitted trial = recipe.Fit(new MLContext(run.Seed), split.Training);
        if (!trial.Warnings.Any(LibraryWording.TellsOfCopies))
            return trial;
        split.KeepCopiesTogether();
        return recipe.Fit(new MLContext(run.Seed), split.Training);
    }

    private static (ITransformer Model, List<Measure> Measures) Train(Invocation run, Recipe recipe)
    {
        RowSplit split = recipe.Split();
        Fitted? trial = null;
        List<Measure> quality = [];
        if (split.HeldOutCount == 0)
        {
            run.Notice($"There are too few {(recipe.HasGroups ? "groups" : "rows")} to hold any out, so the model's quality is not measured.");
        }
        else
        {
            trial = FitTrial(run, recipe, split);
            quality = split.HeldOutCount == 0 ? [] : run.Busy("Measuring", () => trial.Measure(split.HeldOut).ToList());
        }

        Fitted final = trial is null || split.Refits ? recipe.Fit(new MLContext(run.Seed), split.All) : trial;
        foreach (string warning in final.Warnings)
            run.Warn(LibraryWording.Reword(warning));
        run.Report(() => trial is not null && recipe.ReportsHeldOutRows ? trial.Report(split.HeldOut) : final.Report(split.All));
        return (final.Model,
        [
            new("TrainingRows", split.Refits ? split.Count : split.Count - split.HeldOutCount, "Rows that the saved model learned from."),
            new("HeldOutRows", split.HeldOutCount, split.Refits ? "Rows kept from a first fit, to measure it." : "Rows kept from the fit, to measure it."),
            .. quality,
        ]);
    }

    private void CheckOptions(Invocation run, string kind, bool predicts)
    {
        void OnlyFor(string option, bool isGiven, params string[] kinds)
        {
            if (isGiven && !kinds.Contains(kind))
                throw new InputException($"{option} is for {string.Join(" and ", kinds.Select(each => $"`fit {each}`"))}, not `fit {kind}`. Leave it out.");
        }

        if (predicts && run.Get(_label) is null)
            throw new InputException($"A {kind} needs --label. Name the column to predict.");
        if (kind == TimeToEvent && run.Get(_event) is null)
            throw new InputException($"A {kind} needs --event. Name the column that says whether each row's event came at its time.");
        OnlyFor("--false-alarm-rate", run.Get(_rate) is not null, "anomaly");
        OnlyFor("--quantiles", Given(run, _quantiles) is not null, "regression");
        OnlyFor("--group", run.Get(_group) is not null, "regression", TimeToEvent);
        OnlyFor("--event", run.Get(_event) is not null, TimeToEvent);
        OnlyFor("--horizons", Given(run, _horizons) is not null, TimeToEvent);
        OnlyFor("--ignore-rule", run.IgnoredRules.Length > 0, "density", "anomaly");
    }
}
