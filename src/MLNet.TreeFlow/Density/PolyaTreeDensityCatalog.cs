using System.Runtime.InteropServices;
using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Adds Bayesian densities of a few columns to <c>MLContext.Transforms</c>.</summary>
public static class PolyaTreeDensityCatalog
{
    /// <summary>Learns the distribution of one column's values with a Pólya tree, which suits small samples and knows its own uncertainty.</summary>
    /// <param name="catalog">The <c>MLContext.Transforms</c> catalog.</param>
    /// <param name="outputColumnName">The column to add, with the natural log of each row's density.</param>
    /// <param name="inputColumnName">The column to model: a scalar or a vector of fixed length.</param>
    /// <param name="groupColumnName">A column of keys, text, Booleans or whole numbers, to give each group of rows its own density; or null.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// var model = ml.Transforms.PolyaTreeDensity("LogDensity", "Latency").Fit(data).Model;
    /// CredibleInterval shareUnder200 = model.CumulativeBand([200])[0];
    /// </code></example>
    /// <inheritdoc cref="PolyaTreeDensityEstimator" path="/remarks"/>
    public static PolyaTreeDensityEstimator PolyaTreeDensity(
        this TransformsCatalog catalog,
        string outputColumnName = "LogDensity",
        string inputColumnName = "Features",
        string? groupColumnName = null,
        PolyaTreeOptions? options = null) =>
        catalog.PolyaTreeDensity(outputColumnName, [SchemaErrors.RequireName(inputColumnName, nameof(inputColumnName))], groupColumnName, options);

    /// <summary>Learns the joint distribution of several columns with a Pólya tree, which suits small samples.</summary>
    /// <param name="catalog">The <c>MLContext.Transforms</c> catalog.</param>
    /// <param name="outputColumnName">The column to add, with the natural log of each row's density.</param>
    /// <param name="inputColumnNames">The columns to model, which may be of different types.</param>
    /// <param name="groupColumnName">A column of keys, text, Booleans or whole numbers, to give each group of rows its own density; or null.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// IDataView scored = ml.Transforms.PolyaTreeDensity("LogDensity", ["Length", "Weight"]).Fit(train).Transform(test);
    /// </code></example>
    /// <inheritdoc cref="PolyaTreeDensityEstimator" path="/remarks"/>
    public static PolyaTreeDensityEstimator PolyaTreeDensity(
        this TransformsCatalog catalog,
        [Optional, DefaultParameterValue("LogDensity")] string outputColumnName,
        string[] inputColumnNames,
        string? groupColumnName = null,
        PolyaTreeOptions? options = null)
    {
        SchemaErrors.RequireName(outputColumnName, nameof(outputColumnName));
        string[] inputs = SchemaErrors.RequireNames(inputColumnNames, nameof(inputColumnNames));
        if (groupColumnName is not null && inputs.Contains(SchemaErrors.RequireName(groupColumnName, nameof(groupColumnName))))
        {
            throw new ArgumentException(
                $"groupColumnName is '{groupColumnName}', which is also an input column. Use it as one or the other.",
                nameof(groupColumnName));
        }
        return new(Host.Of(catalog), inputs, groupColumnName, outputColumnName, options ?? new());
    }
}
