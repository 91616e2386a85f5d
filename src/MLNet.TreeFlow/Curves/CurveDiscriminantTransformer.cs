namespace MLNet.TreeFlow;

/// <summary>A fitted classifier of curves.</summary>
/// <inheritdoc cref="CurveDiscriminantTrainer" path="/remarks"/>
public sealed class CurveDiscriminantTransformer : TreeFlowTransformer
{
    internal CurveDiscriminantTransformer(InputSet curves, CurveDiscriminantModel model, FitRecord record)
        : base(CreatePlan(curves, model), record) => Model = model;

    /// <summary>The model itself, which has the stretches in which the classes differ.</summary>
    public CurveDiscriminantModel Model { get; }

    internal static CurveDiscriminantTransformer Read(ModelReader reader, FitRecord record)
    {
        var curves = InputSet.Read(reader);
        var model = CurveDiscriminantModel.Read(reader);
        curves.RequireSlotCount(model.Length);
        return new(curves, model, record);
    }

    internal override void Write(ModelWriter writer)
    {
        Plan.Features.Write(writer);
        Model.Write(writer);
    }

    private static ScoringPlan CreatePlan(InputSet curves, CurveDiscriminantModel model)
    {
        var logOdds = new Calculation(1, (row, results) => results[0] = model.Score(row.Features)) { RowByRow = true };
        return new(curves, BinaryOutputs.Of(logOdds)) { ScoresRowsAlone = true, Scores = ScoreAnnotations.Binary };
    }
}
