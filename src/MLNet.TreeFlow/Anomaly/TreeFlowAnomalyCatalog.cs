using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Adds the tree-flow detector to <c>MLContext.AnomalyDetection.Trainers</c>.</summary>
public static class TreeFlowAnomalyCatalog
{
    /// <summary>Learns what ordinary rows look like, without labels, to flag and explain the rows that are not.</summary>
    /// <param name="catalog">The <c>MLContext.AnomalyDetection.Trainers</c> catalog.</param>
    /// <param name="featureColumnName">The column to watch: a scalar or a vector of fixed length.</param>
    /// <param name="exampleWeightColumnName">A column of weights of 0 or more, or null for equal weights.</param>
    /// <param name="falseAlarmRate">The share of ordinary rows to flag, above 0 and below 1.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// IDataView scored = ml.AnomalyDetection.Trainers.TreeFlow("Features", falseAlarmRate: 0.01).Fit(train).Transform(test);
    /// </code></example>
    /// <inheritdoc cref="TreeFlowAnomalyTrainer" path="/remarks"/>
    public static TreeFlowAnomalyTrainer TreeFlow(
        this AnomalyDetectionCatalog.AnomalyDetectionTrainers catalog,
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        double falseAlarmRate = 0.01,
        TreeFlowAnomalyOptions? options = null) =>
        catalog.TreeFlow([SchemaErrors.RequireName(featureColumnName, nameof(featureColumnName))], exampleWeightColumnName, falseAlarmRate, options);

    /// <summary>Learns what ordinary rows of several columns look like, without labels, to flag and explain the rows that are not.</summary>
    /// <param name="catalog">The <c>MLContext.AnomalyDetection.Trainers</c> catalog.</param>
    /// <param name="featureColumnNames">The columns to watch, which may be of different types.</param>
    /// <param name="exampleWeightColumnName">A column of weights of 0 or more, or null for equal weights.</param>
    /// <param name="falseAlarmRate">The share of ordinary rows to flag, above 0 and below 1.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// var detector = ml.AnomalyDetection.Trainers.TreeFlow(["Region", "Price", "Sold"]).Fit(train);
    /// var findings = detector.Explain(test);   // for each row, its odd cells and what was expected there
    /// </code></example>
    /// <inheritdoc cref="TreeFlowAnomalyTrainer" path="/remarks"/>
    public static TreeFlowAnomalyTrainer TreeFlow(
        this AnomalyDetectionCatalog.AnomalyDetectionTrainers catalog,
        string[] featureColumnNames,
        string? exampleWeightColumnName = null,
        double falseAlarmRate = 0.01,
        TreeFlowAnomalyOptions? options = null)
    {
        var host = Host.Of(catalog);
        var request = new TableRequest(SchemaErrors.RequireNames(featureColumnNames, nameof(featureColumnNames)), exampleWeightColumnName);
        return new(host, request, falseAlarmRate, options ?? new());
    }
}
