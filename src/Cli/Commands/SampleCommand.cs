using System.CommandLine;
using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

/// <summary><c>treeflow sample</c>: streams synthetic rows from a density model.</summary>
internal sealed class SampleCommand : ToolCommand
{
    private readonly Argument<string> _model;
    private readonly Option<long> _count;

    public SampleCommand()
        : base("sample", "Draw synthetic rows from a density model.", readsData: false)
    {
        _model = AddInput("model", "A zip file that `treeflow fit density` saved.");
        _count = AddOption(new Option<long>("--count", "-n") { Description = "How many rows to draw.", DefaultValueFactory = _ => 1000 });
        AddRowOutput();
    }

    public override int Run(Invocation run)
    {
        long count = run.Get(_count);
        if (count < 1)
            throw new InputException(FormattableString.Invariant($"-n is {count}. Ask for at least 1 row."));

        var model = SavedModel.Load(run.Ml, run.Get(_model));
        IDataView Draw(long rows) => model.Main switch
        {
            TreeFlowDensityTransformer flow => flow.Sample(rows, run.Seed),
            PolyaTreeDensityTransformer tree => tree.Sample(rows, run.Seed),
            _ => throw new InputException($"'{model.Path}' is not a density model, so it cannot draw rows. Make one with `treeflow fit density`."),
        };

        IDataView drawn = Draw(count);
        string[] names = run.Choice.Keep([.. drawn.Schema.Select(column => column.Name)]);
        if (names.Length == 0)
            throw new InputException("--ignore leaves no column to write. Keep at least one.");

        DataViewSchema.Column[] columns = [.. names.Select(name => drawn.Schema[name])];
        run.Report(() => SampleReport.Render(model.Path, null, run.Ml.Transforms.SelectColumns(names).Fit(drawn).Transform(Draw(Math.Min(count, DensityRecipe.ReportedRows)))));
        string[] header = [.. ViewRows.Header(columns)];
        run.Stream(header, Flags.Restore(ViewRows.Read(drawn, columns), header, model.Inputs), count);
        return ExitCode.Success;
    }
}
