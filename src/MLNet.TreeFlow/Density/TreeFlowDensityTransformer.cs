using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>A fitted tree flow: it adds each row's log-density, and draws new rows.</summary>
/// <inheritdoc cref="TreeFlowDensityEstimator" path="/remarks"/>
public sealed class TreeFlowDensityTransformer : TreeFlowTransformer
{
    internal TreeFlowDensityTransformer(InputSet input, TreeFlowModel model, string outputColumn, string? residualColumn, FitRecord record)
        : base(CreatePlan(input, model, outputColumn, residualColumn), record) => Model = model;

    /// <summary>The flow itself, which works on spans of numbers and describes the columns as it found them.</summary>
    public TreeFlowModel Model { get; }

    /// <summary>Draws rows from the fitted distribution, with the names, types and annotations of the input columns.</summary>
    /// <param name="count">The number of rows. They are drawn as they are read, so any number takes the same memory.</param>
    /// <param name="seed">The same seed gives the same rows, and a longer sample starts with the rows of a shorter one.</param>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="count"/> is negative.</exception>
    public IDataView Sample(long count, int seed = 0) => SampleView.Create(Plan.Features, count, (firstRow, rows) => Model.Sample(seed, firstRow, rows));

    internal static TreeFlowDensityTransformer Read(ModelReader reader, FitRecord record)
    {
        var input = InputSet.Read(reader);
        string[] outputs = reader.ReadList(reader.ReadString);
        ModelReader.Require(outputs is [{ Length: > 0 }] or [{ Length: > 0 }, { Length: > 0 }], "its output columns are not named");
        var model = TreeFlowModel.Read(reader);
        input.RequireSlotCount(model.SlotCount);
        return new(input, model, outputs[0], outputs.ElementAtOrDefault(1), record.OrFrom(input, model.Encoding.NeverMissing));
    }

    internal override void Write(ModelWriter writer)
    {
        Plan.Features.Write(writer);
        writer.WriteList(Plan.Outputs, output => writer.Write(output.Name));
        Model.Write(writer);
    }

    private static ScoringPlan CreatePlan(InputSet input, TreeFlowModel model, string outputColumn, string? residualColumn)
    {
        var logDensity = OutputColumn.Number(outputColumn, new(1, (rows, results) => model.Score(rows.Features, results, [])));
        if (residualColumn is null)
            return new(input, [logDensity]);

        var residuals = new Calculation(model.Columns.Count, (rows, results) => model.Score(rows.Features, stackalloc double[rows.Count], results));
        return new(input, [logDensity, OutputColumn.Vector(residualColumn, residuals, model.Columns.Select(column => column.Name))]);
    }
}
