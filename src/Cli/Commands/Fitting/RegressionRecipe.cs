using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

internal sealed class RegressionRecipe : Recipe
{
    private readonly string _label;
    private readonly double[]? _quantiles;

    public RegressionRecipe(Invocation run, DataFile file, FileColumn[] features, FileColumn label, double[]? quantiles)
        : base(run, file, features, label)
    {
        if (label.Type != ColumnType.Number)
            throw new InputException($"--label is '{label.Name}', which does not hold numbers. Name a numeric column, or use `fit classifier`.");

        (_label, _quantiles) = (label.Name, quantiles);
    }

    public override bool ReportsHeldOutRows => true;

    public override RowSplit Split() => new(Data, Labels().Select(label => label is null ? null : _label), Run.Seed);

    public override Fitted Fit(MLContext ml, IDataView rows)
    {
        var model = Run.Train("Fitting", new ConditionalTreeFlowOptions(), options =>
            ml.Regression.Trainers.TreeFlow(_label, FeatureNames, quantiles: _quantiles, options: options).Fit(rows));
        return new(model, heldOut => Quality(ml, model, heldOut), heldOut => RegressionReport.Render(Source.Path, model, heldOut, _label));
    }

    private Measure[] Quality(MLContext ml, TreeFlowRegressionTransformer model, IDataView heldOut)
    {
        // ML.NET's evaluator needs a Single label.
        string single = UniqueNames.For(heldOut.Schema, "Label");
        IDataView labelled = ml.Transforms.Conversion.ConvertType(single, _label).Fit(heldOut).Transform(heldOut);
        RegressionMetrics point = ml.Regression.Evaluate(model.Transform(labelled), single);
        DistributionMetrics spread = ml.Regression.EvaluateDistribution(model, heldOut);
        return
        [
            new("RSquared", point.RSquared, "The share of the label's variance that is explained."),
            new("MeanAbsoluteError", point.MeanAbsoluteError, "Of the predicted mean, in the label's units."),
            new("Coverage", spread.Coverage, "Labels that lie between the outer quantiles."),
            new("NominalCoverage", spread.NominalCoverage, "What that share should be near."),
            new("IntervalWidth", spread.IntervalWidth, "The mean distance between those quantiles."),
            new("Crps", spread.ContinuousRankedProbabilityScore, "The error of the whole distribution. Lower is better."),
            new("LogLikelihood", spread.LogLikelihood, "Mean log-density of the label. Higher is better."),
        ];
    }
}
