using MathNet.Numerics;
using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

internal sealed class RegressionRecipe : Recipe
{
    private readonly FileColumn _label;
    private readonly FileColumn? _group;
    private readonly double[]? _quantiles;

    public RegressionRecipe(Invocation run, DataFile file, FileColumn[] features, FileColumn label, FileColumn? group, double[]? quantiles)
        : base(run, file, features, label, group)
    {
        if (label.Type is not (ColumnType.Number or ColumnType.Time or ColumnType.Clock))
        {
            throw new InputException($"--label is '{label.Name}', which does not hold numbers. "
                + "Name a column of numbers, times or durations, or use `fit classifier`.");
        }

        _label = label;
        _group = group;
        _quantiles = quantiles;
    }

    public override bool ReportsHeldOutRows => true;

    public override RowSplit Split() => KeepingGroups(new(Data, Labels().Select(label => label is null ? null : _label.Name), Run.Seed));

    public override Fitted Fit(MLContext ml, IDataView rows)
    {
        var model = Run.Train("Fitting", new ConditionalTreeFlowOptions { GroupColumnName = _group?.Name }, options =>
            ml.Regression.Trainers.TreeFlow(_label.Name, FeatureNames, quantiles: _quantiles, options: options).Fit(rows));
        return new(model, heldOut => Quality(ml, model, heldOut), heldOut => RegressionReport.Render(Source.Path, model, heldOut, _label.Name));
    }

    /// <summary>A column's numbers, or its times in seconds.</summary>
    private static double[] Numbers(IDataView view, string name) => [.. ViewRows.Read(view, [view.Schema[name]]).Select(row => row[0] switch
    {
        DateTime time => (time - DateTime.UnixEpoch).TotalSeconds,
        TimeSpan span => span.TotalSeconds,
        var number => Convert.ToDouble(number, System.Globalization.CultureInfo.InvariantCulture),
    })];

    private Measure[] Quality(MLContext ml, TreeFlowRegressionTransformer model, IDataView heldOut)
    {
        double[] labels = Numbers(heldOut, _label.Name);
        double[] scores = Numbers(model.Transform(heldOut), "Score");
        DistributionMetrics spread = ml.Regression.EvaluateDistribution(model, heldOut);
        return
        [
            new("RSquared", GoodnessOfFit.CoefficientOfDetermination(scores, labels), "The share of the label's variance that is explained."),
            new("MeanAbsoluteError", InLabelUnits(Distance.MAE(scores, labels)), "Of the predicted mean, in the label's units."),
            new("Coverage", spread.Coverage, "Labels that lie between the outer quantiles."),
            new("NominalCoverage", spread.NominalCoverage, "What that share should be near."),
            new("IntervalWidth", InLabelUnits(spread.IntervalWidth), "The mean distance between those quantiles."),
            new("Crps", InLabelUnits(spread.ContinuousRankedProbabilityScore), "The error of the whole distribution. Lower is better."),
            new("LogLikelihood", spread.LogLikelihood, "Mean log-density of the label. Higher is better."),
        ];
    }

    private object InLabelUnits(double distance) =>
        _label.Type != ColumnType.Number && distance < TimeSpan.MaxValue.TotalSeconds ? TimeSpan.FromMilliseconds((long)Math.Round(1000 * distance)) : distance;
}
