using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>A fitted regression that predicts a whole distribution for each row.</summary>
/// <inheritdoc cref="TreeFlowRegressionTrainer" path="/remarks"/>
public sealed partial class TreeFlowRegressionTransformer
    : TreeFlowTransformer, ISingleFeaturePredictionTransformer<ConditionalTreeFlowModel>, IDistributionStage
{
    private readonly double[] _quantiles;

    internal TreeFlowRegressionTransformer(ConditionalFit fit, double[] quantiles)
        : base(CreatePlan(fit, quantiles), fit.Record)
    {
        Fit = fit;
        _quantiles = quantiles;
    }

    /// <summary>The flow itself, which gives the distribution for a span of features.</summary>
    public ConditionalTreeFlowModel Model => Fit.Model;

    /// <summary>The probability behind each slot of the <c>Quantiles</c> column.</summary>
    public IReadOnlyList<double> Quantiles => _quantiles.AsReadOnly();

    /// <summary>The name of the feature column, or of the first of several.</summary>
    public string FeatureColumnName => Fit.Features.Columns[0].Name;

    /// <summary>The type that the feature column had in training.</summary>
    public DataViewType FeatureColumnType => Fit.Features.Columns[0].Type;

    internal ConditionalFit Fit { get; }

    IRowDistributions IDistributionStage.Distributions => Model;

    /// <summary>The same model with other quantiles. Nothing is refitted, and only the <c>Quantiles</c> column changes.</summary>
    /// <param name="quantiles">Different values above 0 and below 1, in any order.</param>
    /// <exception cref="ArgumentException">There are none, one is out of range, or one is given twice.</exception>
    public TreeFlowRegressionTransformer WithQuantiles(params double[] quantiles) => new(Fit, QuantileList.Require(quantiles));

    internal static TreeFlowRegressionTransformer Read(ModelReader reader, FitRecord record)
    {
        double[] quantiles = QuantileList.Read(reader);
        var fit = ConditionalFit.Read(reader, record);
        ModelReader.Require(fit.Label.Columns[0].Type is not VectorDataViewType, "a regression's label is a vector");
        return new(fit, quantiles);
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Write(_quantiles);
        Fit.Write(writer);
    }

    private static ScoringPlan CreatePlan(ConditionalFit fit, double[] quantiles)
    {
        ScoringPlan plan = fit.Plan(
            fit.Predictions(ColumnNames.Score, fit.Outputs.Mean()),
            fit.Predictions(ColumnNames.Quantiles, fit.Outputs.Quantiles(quantiles), SlotNumbers.Names(quantiles)),
            OutputColumn.Number(ColumnNames.LogDensity, fit.LogDensity()),
            OutputColumn.Number(ColumnNames.Cdf, fit.Outputs.Cdf()));
        return plan with { Scores = ScoreAnnotations.Regression };
    }
}
