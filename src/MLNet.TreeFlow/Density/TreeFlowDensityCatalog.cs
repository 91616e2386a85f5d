using System.Runtime.InteropServices;
using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Adds density estimation and sampling to <c>MLContext.Transforms</c>.</summary>
public static class TreeFlowDensityCatalog
{
    /// <summary>Learns the distribution of one column's values, to score rows by their log-density and to draw new ones.</summary>
    /// <param name="catalog">The <c>MLContext.Transforms</c> catalog.</param>
    /// <param name="outputColumnName">The column to add, with the natural log of each row's density.</param>
    /// <param name="inputColumnName">The column to model: a scalar or a vector of fixed length.</param>
    /// <param name="exampleWeightColumnName">A column of weights of 0 or more, or null for equal weights.</param>
    /// <param name="residualColumnName">A column to add with each row's residuals, or null for none.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// IDataView scored = ml.Transforms.TreeFlowDensity("LogDensity", "Features").Fit(train).Transform(test);
    /// </code></example>
    /// <inheritdoc cref="TreeFlowDensityEstimator" path="/remarks"/>
    public static TreeFlowDensityEstimator TreeFlowDensity(
        this TransformsCatalog catalog,
        string outputColumnName = "LogDensity",
        string inputColumnName = "Features",
        string? exampleWeightColumnName = null,
        string? residualColumnName = null,
        TreeFlowOptions? options = null)
    {
        SchemaErrors.RequireName(inputColumnName, nameof(inputColumnName));
        return catalog.TreeFlowDensity(outputColumnName, [inputColumnName], exampleWeightColumnName, residualColumnName, options);
    }

    /// <summary>Learns the joint distribution of several columns, to score rows by their log-density and to draw new ones.</summary>
    /// <param name="catalog">The <c>MLContext.Transforms</c> catalog.</param>
    /// <param name="outputColumnName">The column to add, with the natural log of each row's density.</param>
    /// <param name="inputColumnNames">The columns to model, which may be of different types.</param>
    /// <param name="exampleWeightColumnName">A column of weights of 0 or more, or null for equal weights.</param>
    /// <param name="residualColumnName">A column to add with each row's residuals, or null for none.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// var density = ml.Transforms.TreeFlowDensity("LogDensity", ["Region", "Price", "Sold"]).Fit(data);
    /// IDataView drawn = density.Sample(count: 1000, seed: 1);
    /// </code></example>
    /// <inheritdoc cref="TreeFlowDensityEstimator" path="/remarks"/>
    public static TreeFlowDensityEstimator TreeFlowDensity(
        this TransformsCatalog catalog,
        [Optional, DefaultParameterValue("LogDensity")] string outputColumnName,
        string[] inputColumnNames,
        string? exampleWeightColumnName = null,
        string? residualColumnName = null,
        TreeFlowOptions? options = null)
    {
        SchemaErrors.RequireName(outputColumnName, nameof(outputColumnName));
        if (residualColumnName is not null && SchemaErrors.RequireName(residualColumnName, nameof(residualColumnName)) == outputColumnName)
        {
            throw new ArgumentException(
                $"residualColumnName and outputColumnName are both '{outputColumnName}'. Give them different names.",
                nameof(residualColumnName));
        }

        var request = new TableRequest(SchemaErrors.RequireNames(inputColumnNames, nameof(inputColumnNames)), exampleWeightColumnName);
        return new(Host.Of(catalog), request, outputColumnName, residualColumnName, options ?? new());
    }
}
