using System.Runtime.InteropServices;
using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Adds predictive distributions to <c>MLContext.Regression</c> and <c>MLContext.Transforms</c>.</summary>
public static class TreeFlowRegressionCatalog
{
    /// <summary>Learns the whole distribution of a number given the features: its mean, any quantile, and its density.</summary>
    /// <param name="catalog">The <c>MLContext.Regression.Trainers</c> catalog.</param>
    /// <param name="labelColumnName">The column to predict: one number of any type, a time or a duration.</param>
    /// <param name="featureColumnName">The column to predict from: a scalar or a vector of fixed length.</param>
    /// <param name="exampleWeightColumnName">A column of weights of 0 or more, or null for equal weights.</param>
    /// <param name="quantiles">
    /// The slots of the <c>Quantiles</c> column: different values above 0 and below 1, in any order. Null means 0.05, 0.5 and 0.95.
    /// </param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// IDataView scored = ml.Regression.Trainers.TreeFlow("Price", "Features", quantiles: [0.1, 0.9]).Fit(train).Transform(test);
    /// </code></example>
    /// <inheritdoc cref="TreeFlowRegressionTrainer" path="/remarks"/>
    public static TreeFlowRegressionTrainer TreeFlow(
        this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        double[]? quantiles = null,
        ConditionalTreeFlowOptions? options = null) =>
        new(Host.Of(catalog), new(TableRequest.Labelled(labelColumnName, featureColumnName, exampleWeightColumnName), options), quantiles);

    /// <summary>Learns the whole distribution of a number given several columns, which may hold numbers, text, Booleans and times as they are.</summary>
    /// <param name="catalog">The <c>MLContext.Regression.Trainers</c> catalog.</param>
    /// <param name="labelColumnName">The column to predict: one number of any type, a time or a duration.</param>
    /// <param name="featureColumnNames">The columns to predict from, which may be of different types.</param>
    /// <param name="exampleWeightColumnName">A column of weights of 0 or more, or null for equal weights.</param>
    /// <param name="quantiles">
    /// The slots of the <c>Quantiles</c> column: different values above 0 and below 1, in any order. Null means 0.05, 0.5 and 0.95.
    /// </param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// var model = ml.Regression.Trainers.TreeFlow("Price", ["Area", "Region", "Listed"]).Fit(train);
    /// IDataView scored = model.Transform(test);   // adds the mean as Score, and a 90% interval in Quantiles
    /// </code></example>
    /// <inheritdoc cref="TreeFlowRegressionTrainer" path="/remarks"/>
    public static TreeFlowRegressionTrainer TreeFlow(
        this RegressionCatalog.RegressionTrainers catalog,
        [Optional, DefaultParameterValue("Label")] string labelColumnName,
        string[] featureColumnNames,
        string? exampleWeightColumnName = null,
        double[]? quantiles = null,
        ConditionalTreeFlowOptions? options = null) =>
        new(Host.Of(catalog), new(TableRequest.Labelled(labelColumnName, featureColumnNames, exampleWeightColumnName), options), quantiles);

    /// <summary>Learns the distribution of one or several numbers given the features, to score how well a label suits its row and to draw labels.</summary>
    /// <param name="catalog">The <c>MLContext.Transforms</c> catalog.</param>
    /// <param name="outputColumnName">The column to add, with the natural log of the label's density given the features.</param>
    /// <param name="labelColumnName">The column to model: a number of any type, or a vector of them of fixed length.</param>
    /// <param name="featureColumnName">The column to condition on: a scalar or a vector of fixed length.</param>
    /// <param name="exampleWeightColumnName">A column of weights of 0 or more, or null for equal weights.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// IDataView scored = ml.Transforms.TreeFlowConditionalDensity("LogDensity", "Position", "Features").Fit(train).Transform(test);
    /// </code></example>
    /// <inheritdoc cref="TreeFlowConditionalDensityEstimator" path="/remarks"/>
    public static TreeFlowConditionalDensityEstimator TreeFlowConditionalDensity(
        this TransformsCatalog catalog,
        string outputColumnName = "LogDensity",
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        ConditionalTreeFlowOptions? options = null) => new(
            Host.Of(catalog),
            new(TableRequest.Labelled(labelColumnName, featureColumnName, exampleWeightColumnName), options) { AllowsVectorLabel = true },
            SchemaErrors.RequireName(outputColumnName, nameof(outputColumnName)));

    /// <summary>Measures how well a model's predicted distributions fit labelled rows, at the quantiles that the model outputs.</summary>
    /// <param name="catalog">The <c>MLContext.Regression</c> catalog.</param>
    /// <param name="model">
    /// A <see cref="TreeFlowRegressionTransformer"/> or a <see cref="PolyaTreeRegressionTransformer"/>, or a chain that ends in one.
    /// </param>
    /// <param name="data">
    /// Rows as they would be passed to the model's <c>Transform</c>, with the label. Those whose label is NaN are skipped, with one warning.
    /// </param>
    /// <returns>The metrics of all the labelled rows together. No column is added to the data.</returns>
    /// <exception cref="ArgumentException">The model is of another kind, a column is missing, a label is infinite, or no row has a label.</exception>
    /// <example><code>
    /// double shareInsideInterval = ml.Regression.EvaluateDistribution(model, test).Coverage;
    /// </code></example>
    public static DistributionMetrics EvaluateDistribution(this RegressionCatalog catalog, ITransformer model, IDataView data)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        return DistributionEvaluator.Evaluate(Host.Of(catalog), model, data);
    }
}
