using System.Runtime.InteropServices;
using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Adds rule checking to <c>MLContext.Transforms</c>.</summary>
public static class RuleCatalog
{
    /// <summary>Learns the rules that a table's rows keep, such as total = net + tax, to say which ones each new row breaks.</summary>
    /// <param name="catalog">The <c>MLContext.Transforms</c> catalog.</param>
    /// <param name="outputColumnName">The column of text to add. It is empty for a sound row.</param>
    /// <param name="inputColumnNames">The columns to check, which may be of different types.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// IDataView scored = ml.Transforms.CheckRules("BrokenRules", ["Net", "Tax", "Total"]).Fit(train).Transform(test);
    /// </code></example>
    /// <inheritdoc cref="RuleCheckEstimator" path="/remarks"/>
    public static RuleCheckEstimator CheckRules(
        this TransformsCatalog catalog,
        [Optional, DefaultParameterValue("BrokenRules")] string outputColumnName,
        string[] inputColumnNames,
        RuleOptions? options = null) => new(
            Host.Of(catalog),
            new(SchemaErrors.RequireNames(inputColumnNames, nameof(inputColumnNames))),
            SchemaErrors.RequireName(outputColumnName, nameof(outputColumnName)),
            options ?? new());
}
