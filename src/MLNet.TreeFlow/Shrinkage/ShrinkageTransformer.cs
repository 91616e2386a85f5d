using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Shrinks each unit's rate or estimate by a learned law. The unit need not have been in training.</summary>
/// <inheritdoc cref="ShrinkageEstimator" path="/remarks"/>
public sealed class ShrinkageTransformer : TreeFlowTransformer
{
    internal const string IntervalSuffix = "Interval";

    private readonly double _level;

    internal ShrinkageTransformer(InputSet input, string outputColumn, ShrinkageModel model, double level, FitRecord record)
        : base(CreatePlan(input, outputColumn, model, level), record)
    {
        Model = model;
        _level = level;
    }

    /// <summary>The learned law of the true values.</summary>
    public ShrinkageModel Model { get; }

    internal static ShrinkageTransformer Read(ModelReader reader, FitRecord record)
    {
        var input = InputSet.Read(reader);
        string output = ReadOutputName(reader);
        ModelReader.Require(input.Columns is [{ Type: NumberDataViewType }, { Type: NumberDataViewType }], "its input is not two numbers");
        var model = ShrinkageModel.Read(reader);
        double level = reader.ReadDouble(0, 1);
        return new(input, output, model, level, record);
    }

    internal override void Write(ModelWriter writer)
    {
        Plan.Features.Write(writer);
        writer.Write(Plan.Outputs[0].Name);
        Model.Write(writer);
        writer.Write(_level);
    }

    private static ScoringPlan CreatePlan(InputSet input, string outputColumn, ShrinkageModel model, double level)
    {
        var columns = new ReadingColumns(input.Columns[0].Name, input.Columns[1].Name, model.AreRates);
        void Interval(Rows row, Span<double> ends)
        {
            // The mean comes first, and then the two ends.
            Span<double> results = stackalloc double[3];
            model.Shrink(columns.Read(row.Features, null), [(1 - level) / 2, (1 + level) / 2], results);
            results[1..].CopyTo(ends);
        }

        OutputColumn[] outputs =
        [
            OutputColumn.Number(outputColumn, new(1, (row, mean) => model.Shrink(columns.Read(row.Features, null), [], mean)) { RowByRow = true }),
            OutputColumn.Vector(outputColumn + IntervalSuffix, new(2, Interval) { RowByRow = true }, ["Lower", "Upper"]),
        ];
        return new(input, outputs) { ScoresRowsAlone = true };
    }
}
