using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>A fitted Pólya-tree density: it adds each row's log-density, and draws new rows.</summary>
/// <inheritdoc cref="PolyaTreeDensityEstimator" path="/remarks"/>
public sealed class PolyaTreeDensityTransformer : TreeFlowTransformer
{
    internal PolyaTreeDensityTransformer(InputSet input, PolyaTreeModel model, string outputColumn, FitRecord record)
        : base(CreatePlan(input, model, outputColumn), record) => Model = model;

    /// <summary>The density itself, with its evidence and, for one column, its CDF, quantiles and credible bands.</summary>
    public PolyaTreeModel Model { get; }

    /// <summary>Draws rows from the fitted distribution, with the names, types and annotations of the input columns. They have no group column.</summary>
    /// <param name="count">The number of rows. They are drawn as they are read, so any number takes the same memory.</param>
    /// <param name="seed">The same seed gives the same rows, and a longer sample starts with the rows of a shorter one.</param>
    /// <param name="group">One of <see cref="PolyaTreeModel.Groups"/>. Null, or any other name, draws from the common density.</param>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="count"/> is negative.</exception>
    public IDataView Sample(long count, int seed = 0, string? group = null)
    {
        InputSet columns = Modelled(Plan.Features, hasGroups: Model.Groups.Count > 0);
        return SampleView.Create(columns, count, (firstRow, rows) => Model.Sample(seed, firstRow, rows, Model.GroupCodes.Find(group)));
    }

    /// <summary>The input without its group column, which comes last.</summary>
    internal static InputSet Modelled(InputSet input, bool hasGroups) => hasGroups ? new([.. input.Columns.SkipLast(1)]) : input;

    internal static PolyaTreeDensityTransformer Read(ModelReader reader, FitRecord record)
    {
        var input = InputSet.Read(reader);
        string output = ReadOutputName(reader);
        var model = PolyaTreeModel.Read(reader);
        input.RequireSlotCount(model.SlotCount + Math.Sign(model.Groups.Count));
        Modelled(input, model.Groups.Count > 0).RequireSlotCount(model.SlotCount);
        return new(input, model, output, record.OrFrom(input, model.Encoding.NeverMissing));
    }

    internal override void Write(ModelWriter writer)
    {
        Plan.Features.Write(writer);
        writer.Write(Plan.Outputs[0].Name);
        Model.Write(writer);
    }

    private static ScoringPlan CreatePlan(InputSet input, PolyaTreeModel model, string outputColumn)
    {
        var logDensity = new Calculation(1, (rows, results) => results[0] = Score(model, rows.Features)) { RowByRow = true };
        return new(input, [OutputColumn.Number(outputColumn, logDensity)]) { ScoresRowsAlone = true };
    }

    private static double Score(PolyaTreeModel model, ReadOnlySpan<double> row) =>
        model.Score(row, row.Length > model.SlotCount ? model.GroupCodes.Find(row[^1]) : UnitDensity.Common);
}
