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

    /// <summary>Draws a row for each given row. The given values are held fixed, and the other columns are drawn from their law given those.</summary>
    /// <param name="given">Rows with some of the input columns, of their types. A number may also be named after one slot of a vector.</param>
    /// <param name="seed">The same seed and the same given rows give the same result.</param>
    /// <returns>Whole rows in the order of the given ones. They are drawn at once, and held in memory.</returns>
    /// <exception cref="ArgumentException">A column is not the model's, or a row is impossible: it has a new category, say, or breaks a rule.</exception>
    public IDataView Sample(IDataView given, int seed = 0)
    {
        ArgumentNullException.ThrowIfNull(given);
        Conditions conditions = GivenRows.Read(given, Plan.Features, Model.Encoding);
        Model.Sample(conditions, seed);
        void CopyDrawn(long firstRow, Span<double> rows) => conditions.Slots.AsSpan((int)firstRow * Model.SlotCount, rows.Length).CopyTo(rows);
        return SampleView.Create(Plan.Features, conditions.Count, CopyDrawn);
    }

    /// <summary>Measures whether drawn rows pass for real ones, and whether they are too near the rows that were learned from.</summary>
    /// <param name="trainingRows">The rows that the model was fitted to. A large view is sampled.</param>
    /// <param name="heldOutRows">At least 10 real rows that it was not fitted to.</param>
    /// <param name="seed">The seed of the drawn rows.</param>
    /// <exception cref="ArgumentException">A column used in training is missing, or there are too few rows.</exception>
    public DrawMetrics EvaluateDraws(IDataView trainingRows, IDataView heldOutRows, int seed = 0)
    {
        ArgumentNullException.ThrowIfNull(trainingRows);
        ArgumentNullException.ThrowIfNull(heldOutRows);
        return DrawJudge.Judge(Model, Rows(trainingRows), Rows(heldOutRows), seed);
    }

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

    /// <summary>Each row's slots in turn, in one array that is reused.</summary>
    private IEnumerable<double[]> Rows(IDataView view)
    {
        using DataViewRowCursor cursor = view.GetRowCursor(Plan.Features.Find(view.Schema));
        var reader = new RowReader(Plan.Features, cursor);
        var slots = new double[Model.SlotCount];
        while (cursor.MoveNext())
        {
            reader.ReadDense(slots);
            yield return slots;
        }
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
