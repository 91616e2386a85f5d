using System.CommandLine;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

/// <summary><c>treeflow score</c>: streams a file's rows with a model's columns added.</summary>
internal sealed class ScoreCommand : ToolCommand
{
    private const string ContributionsColumn = "FeatureContributions";

    private readonly Argument<string> _model;
    private readonly Argument<string> _data;
    private readonly Option<bool> _contributions;

    public ScoreCommand()
        : base("score", "Write the input rows with a model's columns added.")
    {
        _model = AddInput("model", "A zip file that `treeflow fit` saved.");
        _data = AddInput("data");
        AddRowOutput();
        _contributions = AddSwitch("--contributions", "Add each feature's part in an anomaly score or a class. This is slower.");
        Columns.Description = "Copy only these input columns to the output, with commas between them.";
        Ignore.Description = "Do not copy these input columns to the output.";
    }

    public override int Run(Invocation run)
    {
        var model = SavedModel.Load(run.Ml, run.Get(_model));
        DataFile file = run.OpenFor(model, run.Get(_data));
        IDataView data = Bind(run, model, file);
        IDataView scored = model.Transformer.Transform(data);
        bool explains = run.Get(_contributions);
        DataViewSchema.Column[] added = [.. model.Outputs(data).Where(name => name != ContributionsColumn || explains).Select(name => scored.Schema[name])];
        if (explains && !added.Any(column => column.Name == ContributionsColumn))
            throw new InputException($"--contributions needs an anomaly detector or a classifier, and '{model.Path}' is neither. Leave the option out.");

        var carried = new CarriedColumns(file, run.Choice.Keep(file), run.StreamFormat);
        var names = new UniqueNames(carried.Header);
        List<string> header = [.. carried.Header];
        foreach (string name in ViewRows.Header(added))
        {
            header.Add(names.Take(name));
            if (header[^1] != name)
                run.Notice($"The data already has a column '{name}', so the model's is written as '{header[^1]}'.");
        }

        run.Report(() => Page(run, model, file, data));
        IEnumerable<object?[]> rows = carried.Rows(_ => true).Zip(ViewRows.Read(scored, added), (row, outputs) => (object?[])[.. row.Cells, .. outputs]);
        run.Stream(header, [.. carried.Types, .. ViewRows.Types(added)], rows, file.RowCount);
        return ExitCode.Success;
    }

    // The file's columns under the names and types that the model was trained on.
    private static IDataView Bind(Invocation run, SavedModel model, DataFile file)
    {
        DataViewSchema.Column[] inputs = [.. model.Inputs?.Where(column => !column.IsHidden)
            ?? throw new InputException($"'{model.Path}' was saved without its input schema. Pass the training data's schema to Model.Save.")];
        FileColumn? Source(DataViewSchema.Column input) => input.Type is VectorDataViewType or KeyDataViewType ? null : file.Find(input.Name);

        DataViewSchema.Column[] absent = [.. inputs.Where(input => Source(input) is null)];
        if (absent.Length > 0 && !model.WorksWithout(absent.Select(input => input.Name)))
            throw Lacking(file, [.. absent.Where(input => !model.WorksWithout(input.Name))]);

        DataViewType TypeOf(DataViewSchema.Column input)
        {
            bool isFlagWithGaps = input.Type is BooleanDataViewType && Source(input) is { HasGaps: true, FitsBoolean: true };
            return isFlagWithGaps && model.TakesNumberFor(input.Name) ? NumberDataViewType.Double : input.Type;
        }

        bool IsRead(DataViewSchema.Column input)
        {
            if (Source(input) is not { } column)
                return false;
            if (ColumnChoice.Fault(file, column, TypeOf(input)) is not { } fault || !model.WorksWithout(input.Name))
                return true;

            run.Notice($"'{column.Name}' is not needed to predict, and is only copied, since it cannot be read. {fault}");
            return false;
        }

        FileColumn Matched(DataViewSchema.Column input)
        {
            var (names, isWatched) = input.Type is TextDataViewType ? model.Categories(input.Name) : ([], false);
            return CategoryCheck.Match(run, file, Source(input)!, names, isWatched);
        }
        return file.View([.. inputs.Where(IsRead).Select(input => (Matched(input), input.Name, TypeOf(input)))]);
    }

    private static InputException Lacking(DataFile file, DataViewSchema.Column[] needed)
    {
        if (needed is [{ Type: VectorDataViewType or KeyDataViewType } packed, ..])
        {
            return new($"The model's input '{packed.Name}' is {packed.Type}, which a file's column cannot hold. "
                + "Save it with the steps that make that column from single values.");
        }

        return new($"'{file.Path}' lacks {ColumnChoice.List(needed.Select(input => input.Name))}, which the model needs. "
            + $"Its columns are {ColumnChoice.List(file.Columns.Select(column => column.Name))}.");
    }

    private static string Page(Invocation run, SavedModel model, DataFile file, IDataView data)
    {
        switch (model.Main)
        {
            case TreeFlowAnomalyTransformer detector:
                return AnomalyReport.Render(file.Path, detector, model.Prepare(data), AnomalyRecipe.ReportedRows, file.Lines());
            case TreeFlowDensityTransformer density:
                return DensityRecipe.Report(file.Path, density, model.Prepare(data), run.Seed);
            case TreeFlowRegressionTransformer regression:
                return RegressionReport.Render(file.Path, regression, model.Prepare(data), Label(model, data));
            case TimeToEventTransformer survival:
                string[] features = [.. data.Schema.Select(column => column.Name).Where(name => !model.WorksWithout(name))];
                return SurvivalReport.Render(file.Path, survival, model.Prepare(data), features);
            case PolyaTreeClassifierTransformer classifier:
                return ClassifierReport.Render(file.Path, classifier, model.Prepare(data), Label(model, data));
            default:
                throw new InputException($"--report has no page for the kind of model in '{model.Path}'. Leave the option out.");
        }
    }

    // A saved model does not name its label, but that is the one input which it can do without.
    private static string Label(SavedModel model, IDataView data) =>
        data.Schema.Select(column => column.Name).Where(name => model.WorksWithout(name)).Take(2).ToArray() is [var label]
            ? label
            : throw new InputException("--report needs the label column in the data, and a model with no other unused input. "
                + "Add the label, or leave the option out.");
}
