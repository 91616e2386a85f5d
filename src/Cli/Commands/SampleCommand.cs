using System.CommandLine;
using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary><c>treeflow sample</c>: streams synthetic rows from a density model.</summary>
internal sealed class SampleCommand : ToolCommand
{
    private const long UsualCount = 1000;
    private const long MostGivenRows = 5_000_000;

    private readonly Argument<string> _model;
    private readonly Option<long?> _count;
    private readonly Option<string> _given;

    public SampleCommand()
        : base("sample", "Draw synthetic rows from a density model.", readsData: false)
    {
        _model = AddInput("model", "A zip file that `treeflow fit density` saved.");
        _count = AddOption(new Option<long?>("--count", "-n")
        {
            Description = "How many rows to draw. The default is 1000, or one for each row of --given.",
        });
        _given = AddInputOption(
            "--given", "A file with some of the model's columns. Its values are kept, and the others drawn to suit them. With -n its rows repeat.");
        Reading.AddTo(this);
        AddRowOutput();
    }

    public override int Run(Invocation run)
    {
        if (run.Get(_count) is < 1 and var tooFew)
            throw new InputException(Invariant($"-n is {tooFew}. Ask for at least 1 row."));

        var model = SavedModel.Load(run.Ml, run.Get(_model));
        IDataView drawn = (model.Main, run.Get(_given)) switch
        {
            (TreeFlowDensityTransformer density, { } path) => density.Sample(ReadGiven(run, model, density, path), run.Seed),
            (TreeFlowDensityTransformer density, null) => density.Sample(run.Get(_count) ?? UsualCount, run.Seed),
            (PolyaTreeDensityTransformer tree, null) => tree.Sample(run.Get(_count) ?? UsualCount, run.Seed),
            (PolyaTreeDensityTransformer, _) => throw new InputException(
                $"--given needs a model from `treeflow fit density`, and '{model.Path}' is a Pólya tree. Leave the option out."),
            _ => throw new InputException($"'{model.Path}' is not a density model, so it cannot draw rows. Make one with `treeflow fit density`."),
        };
        string[] names = run.Choice.Keep([.. drawn.Schema.Select(column => column.Name)]);
        if (names.Length == 0)
            throw new InputException("--ignore leaves no column to write. Keep at least one.");

        DataViewSchema.Column[] columns = [.. names.Select(name => drawn.Schema[name])];
        IDataView shown = run.Ml.Transforms.SelectColumns(names).Fit(drawn).Transform(run.Ml.Data.TakeRows(drawn, DensityRecipe.ReportedRows));
        run.Report(() => SampleReport.Render(model.Path, null, shown, (model.Main as TreeFlowDensityTransformer)?.Model.Rules));
        string[] header = [.. ViewRows.Header(columns)];
        Type[] types = [.. ViewRows.Types(columns).Zip(header, (type, name) => Flags.IsFlag(model.Inputs, name) ? typeof(bool) : type)];
        run.Stream(header, types, Flags.Restore(ViewRows.Read(drawn, columns), header, model.Inputs), drawn.GetRowCount()!.Value);
        return ExitCode.Success;
    }

    /// <summary>The file's columns under the names and types that the model draws.</summary>
    private IDataView ReadGiven(Invocation run, SavedModel model, TreeFlowDensityTransformer density, string path)
    {
        DataFile file = run.OpenFor(model, path, usesEveryColumn: true);
        DataViewSchema.Column[] own = [.. density.Sample(0).Schema.Where(column => column.Type is not (VectorDataViewType or KeyDataViewType))];
        DataViewSchema.Column[] given = [.. own.Where(column => file.Find(column.Name) is not null)];
        if (file.Columns.FirstOrDefault(column => given.All(match => file.Find(match.Name) != column)) is { } unknown)
        {
            string known = ColumnChoice.List(own.Select(column => column.Name));
            throw new InputException($"'{file.Path}' has a column '{unknown.Name}', which '{model.Path}' does not. Remove it, or name it as one of {known}.");
        }

        if (run.Get(_count) is > MostGivenRows and var tooMany)
        {
            throw new InputException(Invariant($"-n is {tooMany}, but rows drawn with --given are held in memory. ")
                + Invariant($"Ask for at most {MostGivenRows:N0} at a time."));
        }

        FileColumn Matched(string name) => CategoryCheck.Match(run, file, Flags.AllowingGaps(file.Find(name)!), density.GetCategories(name), isWatched: true);
        (FileColumn, string, DataViewType)[] columns = [.. given.Select(column => (Matched(column.Name), column.Name, column.Type))];
        return run.Get(_count) is { } count ? file.Repeated(columns, (int)count) : file.View(columns);
    }
}
