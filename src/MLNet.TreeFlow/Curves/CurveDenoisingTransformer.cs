namespace MLNet.TreeFlow;

/// <summary>Takes the noise out of each curve.</summary>
/// <inheritdoc cref="CurveDenoisingEstimator" path="/remarks"/>
public sealed class CurveDenoisingTransformer : TreeFlowTransformer
{
    private readonly CurveDenoiser _denoiser;

    internal CurveDenoisingTransformer(InputSet curves, string outputColumn, CurveDenoiser denoiser, FitRecord record)
        : base(CreatePlan(curves, outputColumn, denoiser), record) => _denoiser = denoiser;

    internal static CurveDenoisingTransformer Read(ModelReader reader, FitRecord record)
    {
        var curves = InputSet.Read(reader);
        string output = ReadOutputName(reader);
        ModelReader.Require(curves is { Columns.Count: 1, SlotCount: <= TableRequest.MostFeatureSlots }, "its input is not one curve");
        return new(curves, output, CurveDenoiser.Read(reader), record);
    }

    internal override void Write(ModelWriter writer)
    {
        Plan.Features.Write(writer);
        writer.Write(Plan.Outputs[0].Name);
        _denoiser.Write(writer);
    }

    private static ScoringPlan CreatePlan(InputSet curves, string outputColumn, CurveDenoiser denoiser)
    {
        var cleaned = new Calculation(curves.SlotCount, (row, results) => denoiser.Denoise(row.Features, results)) { RowByRow = true };
        return new(curves, [OutputColumn.Vector(outputColumn, cleaned, curves.SlotNames())]) { ScoresRowsAlone = true };
    }
}
