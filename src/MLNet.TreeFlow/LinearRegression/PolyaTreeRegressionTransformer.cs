using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>A fitted linear regression, which predicts a whole distribution for each row.</summary>
/// <inheritdoc cref="PolyaTreeRegressionTrainer" path="/remarks"/>
public sealed class PolyaTreeRegressionTransformer : TreeFlowTransformer, IDistributionStage
{
    private readonly double[] _quantiles;

    internal PolyaTreeRegressionTransformer(InputSet features, InputSet label, PolyaTreeRegressionModel model, double[] quantiles, FitRecord record)
        : base(CreatePlan(features, label, model, quantiles), record)
    {
        Model = model;
        _quantiles = quantiles;
    }

    /// <summary>The model itself, which has the coefficients and the groups' effects.</summary>
    public PolyaTreeRegressionModel Model { get; }

    /// <summary>The probability behind each slot of the <c>Quantiles</c> column.</summary>
    public IReadOnlyList<double> Quantiles => _quantiles.AsReadOnly();

    IRowDistributions IDistributionStage.Distributions => Model.Distributions;

    /// <inheritdoc cref="TreeFlowRegressionTransformer.WithQuantiles"/>
    public PolyaTreeRegressionTransformer WithQuantiles(params double[] quantiles) =>
        new(Plan.Features, Plan.Label, Model, QuantileList.Require(quantiles), Record);

    internal static PolyaTreeRegressionTransformer Read(ModelReader reader, FitRecord record)
    {
        double[] quantiles = QuantileList.Read(reader);
        var features = InputSet.Read(reader);
        var label = InputSet.Read(reader);
        var model = PolyaTreeRegressionModel.Read(reader);
        ModelReader.Require(label.Columns is [{ Type: NumberDataViewType }], "its label is not a number");
        features.RequireSlotCount(model.FeatureSlotCount, mayBeEmpty: true);
        return new(features, label, model, quantiles, record);
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Write(_quantiles);
        Plan.Features.Write(writer);
        Plan.Label.Write(writer);
        Model.Write(writer);
    }

    private static ScoringPlan CreatePlan(InputSet features, InputSet label, PolyaTreeRegressionModel model, double[] quantiles)
    {
        var calculations = new DistributionOutputs(model.Distributions);
        OutputColumn[] outputs =
        [
            OutputColumn.Number(ColumnNames.Score, calculations.Quantiles([0.5])),
            OutputColumn.Vector(ColumnNames.Quantiles, calculations.Quantiles(quantiles), SlotNumbers.Names(quantiles)),
            OutputColumn.Number(ColumnNames.LogDensity, calculations.LogDensity()),
            OutputColumn.Number(ColumnNames.Cdf, calculations.Cdf()),
        ];
        return new(features, outputs) { Label = label, ScoresRowsAlone = true, Scores = ScoreAnnotations.Regression };
    }
}
